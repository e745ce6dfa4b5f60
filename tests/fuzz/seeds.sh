#!/usr/bin/env bash
# Writes each target's first inputs into corpus/TARGET in the current folder. Needs the tools on PATH.
set -euo pipefail
data=$(dirname "$0")/../data
mkdir -p corpus/{chains,coefficients,data,formulas,named,numbers,sides,stan}

for file in "$data"/chains/*.{csv,txt,log,p}; do
    head -n 40 "$file" | cut -d , -f 1-12 >"corpus/chains/${file##*/}"
done
printf '\x93NUMPY\x01\x00\x3c\x00%-59s\n%048d' \
    "{'descr':'<f4','fortran_order':False,'shape':(3,2,2)}" 7 >corpus/chains/array
printf '# After 1 accepted steps: update proposal\n2 1.5 0.3\n' >corpus/chains/montepython
printf '# stan_version_major = 2\nlp__,accept_stat__,a,p_a,g_a\n1,1,2,3,4\n' >corpus/chains/diagnostic
printf ';chain;.log_weight;x;y\r\n0;a;-1,5;NA;no\r\n1;b;0;2,5;"""\r\n"' >corpus/chains/table
for file in "$data"/misread/*.{csv,txt,log}; do
    head -n 30 "$file" >"corpus/chains/${file##*/}"
done
printf '%s\n' $'#p--x\told_weight\tpost\tlog_weight' '#sampler=polychord' '#n_varied=1' \
    '## START_OF_VALUES_INI' '## [p]' '## x = 0 1 2' '## START_OF_PRIORS_INI' '## x = uniform 0 1' \
    '1 1 2 3' '2 0 3 4' '3 1 4 5' '#nsample=2' >corpus/chains/cosmosis
printf '%s\n' a,b 1,2.5 .chain,b,a,.draw 1,3,4,1 2,4,5,2 >corpus/chains/joined
printf '%s\n' 'b[1,2],c' '1 2.5' '3 4' >corpus/chains/indices
printf '%s\n' 'chain1.a,a (chain 2)' 1,2.5 3,NA >corpus/chains/side-by-side
{ echo '# a b' && seq -f '%g 0.5' 21 && printf '# b a\n1 2'; } >corpus/chains/commented
printf '0.100000000000000E+001 2.5 0.3 70\n0.5 1.5 0.2 71\n' >corpus/named/polychord
printf '1 0.5\n2 0.25\n1 7\n2 8' >corpus/named/coda
vr-sample -t mixture -n 3 --chains 2 | tee corpus/chains/stream | gzip >corpus/chains/gzip
vr-cat -b corpus/chains/stream >corpus/chains/binary
iconv -t UTF-16 corpus/chains/stream >corpus/chains/utf16

vr-sample -t mixture -d 2 -s mala -n 200 -b >training.bin
for method in stein kernel density ratio martingale poisson stein,poisson; do
    vr-fit -q --force --coef-only -m "$method" -f 'x1,y=x2^2' training.bin \
        >"corpus/coefficients/$method"
done
vr-fit -q --coef-only --quantiles -f 'x1,p=x2>0' training.bin >corpus/coefficients/quantiles
awk -F, '/^# vr:/ { sub(/1$/, 2) } /^[^#]*,1,/ && $2 == 1 { print $1 ",controls,1-" NF - 2 } 1' \
    corpus/coefficients/stein,poisson >corpus/coefficients/compact

cp "$data"/chains/*.{yaml,paramnames,ranges} corpus/sides
printf '%s\n' params: '  omegam:' '    prior: &p {dist: truncnorm, a: -1, b: .inf, loc: 0.3}' '  H0:' \
    '    prior:' '    - 1' '    - 99' '  omegamh2:' '    prior: *p' >corpus/sides/priors
printf 'a 1 3\nb[1,2] 4 5\nc 6 6\n' >corpus/sides/index
printf "data.parameters['x1'] = [2, None, -1, 0.1, 0.01, 'cosmo']\n" >corpus/sides/log.param

cp "$data"/chains/schools.stan "$data"/chains/cmdstan/model.stan corpus/stan
printf '%s\n' 'parameters { real mu;' '#include part.stan' 'positive_ordered[2] v; real M[2, 2];' \
    'vector<offset=mu, multiplier=sqrt(tau) / 2>[2] eta; }' >corpus/stan/included

head -n 12 "$data/pima.csv" >corpus/data/pima
printf 'Title\n\n"";"x";"y"\n"1";0,5;Yes\n"2";1,5;No\n' >corpus/data/european
printf '2 0.5\n0.5 1\n' >corpus/data/covariance
# shellcheck disable=SC2016
printf '%s' 'x*,a=log(m[1,2])>=1e-3?pi:min(y,2)**2,`r(A<->C)`,exp(x*)' >corpus/formulas/list
printf '%s' -1.5316e-322 >corpus/numbers/subnormal
printf '%s' 9007199254740993.00000000000000000001 >corpus/numbers/halfway
