#!/usr/bin/env bats
# Least-squares Monte Carlo, penalties, kernels and weights.
load helpers
load replicates

uniform() {
    vr-sample -t uniform -s iid "$@"
}

estimate() {
    vr-fit -q "$@" | vr-cv | vr-report -q -F csv
}

# Modified Gram-Schmidt on rows of "f h1 h2 ...": the intercept, its classical error and the
# largest leverage.
regress() {
    awk '{ n++; m = NF; f[n] = $1; a[n, 1] = 1; for (j = 2; j <= m; j++) a[n, j] = $j }
        END {
            for (j = m; j >= 1; j--) {
                size = along = 0
                for (i = 1; i <= n; i++) { size += a[i, j]^2; along += a[i, j] * f[i] }
                for (i = 1; i <= n; i++) { f[i] -= a[i, j] * along / size; hat[i] += a[i, j]^2 / size }
                for (k = 1; k < j; k++) {
                    cross = 0
                    for (i = 1; i <= n; i++) cross += a[i, j] * a[i, k]
                    for (i = 1; i <= n; i++) a[i, k] -= a[i, j] * cross / size
                }
            }
            for (i = 1; i <= n; i++) { squares += f[i]^2; if (hat[i] > most) most = hat[i] }
            printf "%.17g %.17g %.3g\n", along / size, sqrt(squares / (n - m) / n), most
        }'
}

@test "the integrator is right to 1e-7" {
    uniform -d 2 -n 10000 | estimate -m legendre -k 8 -f 'I=exp(x1*x2)' >report
    near "$(values estimate <report)" 1.3179021514544038 1e-7 # the sum of 1 / (k k!)
}

@test "each family is exact for constants and for its own span" {
    uniform -d 2 -n 2000 >chain
    while read -r truth formula options; do
        # shellcheck disable=SC2086
        estimate $options -f "f=$formula,c=3+0*x1" <chain >report
        near "$(values estimate f <report)" "$truth" 1e-11
        near "$(values estimate c <report)" 3 0
    done <<'END'
0.5 x1^2*x2+x2^2 -m legendre -k 3
0.1111111111111111 x1^2*x2^2 -m legendre -k 2 -p tensor=1
0.5 sin(2*pi*x1)*sin(2*pi*x2)+cos(2*pi*x1)^2 -m fourier -k 2
0.015625 max(x1-0.5,0)^3*2*x2 -m spline -k 4 -p tensor=1
0.125 (x1<0.25)*(x2>=0.5) -m strata -k 4
0.125 (x1<0.25)*(x2>=0.5) -m strata -k 4 --criterion spectral
1 2*x1 -m columns --controls x1-0.5
0.75 x1+(x1<0.25) -m legendre,strata -k 4
END
    vr-sample -t gaussian -p mean=2 -s iid -n 2000 | estimate -m hermite -k 4 -f 'f=x1^2*x2^2' >report
    near "$(values estimate <report)" 25 1e-10
}

@test "one fold equals an independent fit, with the paper's error, t interval and leverage" {
    uniform -d 2 -n 400 >chain
    read -r intercept error leverage < <(awk -F, '/^[0-9]/ { x = $1; y = $2
        printf "%.17g %.17g %.17g %.17g %.17g %.17g\n", exp(x * y), x - 0.5, y - 0.5, x * x - 1 / 3, x * y - 0.25, y * y - 1 / 3 }' chain | regress)
    vr-fit -m legendre -k 2 --folds 1 -f 'I=exp(x1*x2)' chain | vr-cv | vr-report -F csv >report 2>said
    near "$(values estimate <report)" "$intercept" 1e-9
    near "$(values se <report)" "$error" 1e-12
    holds 'abs((upper - estimate) / se - 1.966003) < 1e-6' "upper=$(values upper <report)" "estimate=$intercept" "se=$error" # t, 394
    grep -q "largest leverage is $leverage," said
}

@test "recombining the controls, or repeating one, changes nothing" {
    uniform -d 2 -n 500 >chain
    estimate -m columns --controls 'x1-0.5,x2-0.5' -f 'I=exp(x1*x2)' --folds 1 <chain >one
    estimate --controls 'x1+x2-1,1000*(x1-x2),x1-0.5' -f 'I=exp(x1*x2)' --folds 1 <chain >other
    near "$(values estimate <one)" "$(values estimate <other)" 1e-12
    near "$(values se <one)" "$(values se <other)" 1e-12
}

@test "strata give the mean of the cell means, for many cells without a matrix" {
    uniform -d 1 -n 1000 >chain
    near "$(estimate -m strata -k 20 --folds 1 -f 'f=exp(x1)' <chain | values estimate)" \
        "$(awk -F, '/^[0-9]/ { c = int(20 * $1); s[c] += exp($1); n[c]++ } END { for (c in s) m += s[c] / n[c]; printf "%.17g", m / 20 }' chain)" 1e-12
    uniform -d 1 -n 600000 -b | estimate -m strata -k 30000 --folds 1 -f 'f=exp(x1)' >report
    agrees report f 1.718281828459045
    refused 1 'strata are empty.*constant in the span' vr-fit -m strata -k 500 chain
}

@test "where the constant lies in the span, the set is reduced, and that is said" {
    uniform -d 1 -n 200 | vr-fit --controls 'x1-0.5,1-1e4*(x1<1e-4)' --force --folds 1 2>said >/dev/null
    grep -q 'constant lies in the span.*reduced to 1 of 2' said
}

@test "many controls for the rows, and high leverage, get warnings" {
    uniform -d 1 -n 400 | vr-fit -m legendre -k 40 --folds 1 2>said >/dev/null
    grep -q 'more than the square root' said
    grep -q 'single rows sway the fit' said
}

@test "errors fall at the paper's rates, and the intervals cover" {
    not_sanitized
    # An exponent from 200 runs at each of two sizes 27 times apart is known to 0.022.
    RUNS=200 "$ROOT/tests/papers/least-squares.sh" | tail -n +3 >rates
    [ "$(wc -l <rates)" -eq 3 ]
    while read -r _ _ theirs ours cover; do
        holds 'ours < theirs + 0.1 && cover >= 0.92' "ours=$ours" "theirs=$theirs" "cover=$cover"
    done <rates
}

@test "integration weights give the least-squares estimate of anything, and better quantiles" {
    uniform -d 2 -n 3000 >chain
    for method in "legendre -k 5" "strata -k 8" "spline -k 3"; do
        # shellcheck disable=SC2086
        vr-fit -q -m $method chain | vr-cv --weights >weighted
        # shellcheck disable=SC2086
        near "$(vr-report -q -F csv -f 'g=sin(3*x1+x2)' weighted | values estimate)" \
            "$(estimate -m $method --folds 1 -f 'g=sin(3*x1+x2)' <chain | values estimate)" 1e-12
        near "$(values weight__ <weighted | awk '{ s += $1 } END { printf "%.17g", s }')" 1 1e-12
    done
    vr-fit -q -m strata -k 8 chain | vr-cv --weights | vr-report -q -F csv --cdf 0.25 --quantiles 0.75 >report
    near "$(values cdf_0.25 x1 <report)" 0.25 1e-12
    near "$(values q75 x1 <report)" 0.75 0.003
    refused 1 'cannot be fitted again' vr-fit weighted
}

@test "importance weights go through the whole pipe" {
    # Draws of N(0, 1), weighted to N(1/2, 1/2), with that law's gradient.
    vr-sample -t gaussian -d 1 -s iid -n 4000 --emit none |
        awk -F, 'BEGIN { print "x,grad_x,weight__" } /^-?[0-9]/ { printf "%s,%.17g,%.17g\n", $1, 1 - 2 * $1, exp($1^2 / 2 - ($1 - 0.5)^2) }' >chain
    estimate -f 'x,s=x^2,c=cos(x)' <chain >report
    near "$(values estimate s <report)" 0.75 1e-10
    agrees report c 0.6834619864100321 # cos(1/2) exp(-1/4)
    holds 'vrf > 100' "vrf=$(values vrf c <report)"
    estimate -m hermite -p 'law=normal(0.5,0.7071067811865476)' -k 2 -f 's=x^2' <chain >report
    near "$(values estimate <report)" 0.75 1e-10
}

@test "the lasso at a fixed penalty agrees with glmnet" {
    # R 4.2.2, glmnet 4.1-6, with d <- read.csv("pima.csv") and x the six columns less their centres:
    # coef(glmnet(x, d$glu, lambda = 1.5, thresh = 1e-20))
    vr-fit -q --force -f glu --controls 'npreg-3.5,bp-71.5,skin-29,bmi-33,ped-0.5,age-31.5' --folds 1 \
        --penalty lasso -p lambda=1.5 --coef-only "$DATA/pima.csv" | sed -n 's/^glu,all,//p' | tr , '\n' >found
    printf '%s\n' 0 0.139496345 0.126109346 0.576959311 7.10260129 0.545244059 >expected
    near "$(paste found expected | awk '{ print $1 - $2 }' | largest_gap 0)" 0 1e-5
}

@test "ridge at a fixed penalty shrinks one control's slope by 1 + lambda" {
    uniform -d 1 -n 100 | vr-fit -q --controls x1-0.5 -f 'f=3*x1' --folds 1 --penalty ridge -p lambda=0.5 --coef-only >fit
    near "$(sed -n 's/^f,all,//p' fit)" 2 1e-12
}

@test "penalties work with more controls than rows" {
    uniform -d 6 -n 150 --chains 20 -b >chains
    refused 1 'too few to fit 209 controls' vr-fit -m legendre -k 4 --per-chain chains
    for penalty in ridge lasso; do
        each_alone -m legendre -k 4 --penalty $penalty -f 'f=exp(x1*x2)' <chains >report
        holds 'gain > 20' "gain=$(gain f <report)"
        unbiased f 1.3179021514544038 <report
    done
}

@test "on 500 draws of German, the lasso at order 2 is no worse than order 1" {
    not_sanitized
    need_shared
    vr-sample -t logistic -D "$VR_SHARED/data/german.csv" -n 500 --chains 20 --emit grad -b >chains
    for options in "-k 1" "-k 2 --penalty lasso"; do
        # shellcheck disable=SC2086
        each_alone -m stein $options -f intercept,a1,a2,a3 <chains | awk -F, '
            NR == FNR { if ($1 == "german") truth[$5] = $6; next }
            FNR > 1 { squares += ($2 - truth[$1])^2 } END { print squares }' "$VR_SHARED/data/posterior-means.csv" -
    done >errors
    holds 'lasso <= first' "first=$(sed -n 1p errors)" "lasso=$(sed -n 2p errors)"
}

@test "kernels with the spectral criterion gain 15 on the two-mode mixture" {
    not_sanitized
    vr-sample -t mixture -p shift=1.2 --step 1.08 --chains 100 --emit grad -b |
        each_alone -m stein,kernel --criterion spectral -f 'f=x1+x2' >report
    holds 'gain >= 15' "gain=$(gain f <report)"
    unbiased f 0 <report
}

@test "too many controls are refused with the count and a smaller choice" {
    uniform -d 10 -n 100 >chain
    refused 1 'that is 30045014 controls.*try -k [0-9]' vr-fit -m legendre -k 20 chain
    refused 1 'that is 10000000000 controls.*try -k 3' vr-fit -m strata -k 10 chain
    vr-sample -t gaussian -d 50 -n 100 >normal
    refused 1 'that is 3478760 controls.*try -k [23]' vr-fit -m stein -k 5 normal
}

@test "a remedy is never what was just refused" {
    uniform -d 30 -n 100 >chain
    refused 1 'controls, and memory allows [0-9]+; try -m legendre$' vr-fit -m strata -k 2 chain
    refused 1 'too few to fit 30 controls; draw more, or give fewer controls or' \
        vr-fit -m legendre -k 1 <(uniform -d 30 -n 30)
    refused 1 'too few to fit 495 controls; draw more, or give a lower -k or' vr-fit -m legendre -k 2 chain
    awk 'BEGIN { srand(1); for (r = 0; r <= 4; r++) for (j = 1; j <= 20001; j++)
        printf "%s%s", r ? rand() "," rand() : "x" j ",grad_x" j, j < 20001 ? "," : "\n" }' >wide.csv
    refused 1 'that is 20001 controls.*try fewer coordinates' vr-fit -k 1 -f x1 --force wide.csv
}

@test "td takes no penalty: a named fit is refused, and a search warns and stays plain" {
    vr-sample -t gaussian -n 500 >chain
    refused 2 'the td criterion takes no penalty' vr-fit --criterion td --penalty lasso chain
    vr-fit -m auto --criterion td --penalty lasso chain 2>said | vr-cv | vr-report >table
    grep -q '^vr-fit: warning: the td criterion takes no penalty, so no controls were tried' said
    grep -q '^Warning: the td criterion takes no penalty' table
    vr-fit -m auto --criterion td --penalty none chain | vr-cv | vr-report | grep -q '^Method: stein'
}

@test "weights that lie in one fold are refused in terms of the folds" {
    vr-sample -t gaussian -n 500 | vr-cat --select 'x*,grad*,w=1' |
        awk -F, -v OFS=, '!/^#/ && ++row > 200 { $NF = 0 } 1' | vr-cat --weights importance=w >chain
    refused 1 'all the weight lies in about 1/2 of the rows' vr-fit -k 1 --folds 2 chain
}

@test "a sample that does not fit its law, or a control whose mean is not zero, is refused" {
    uniform -d 2 -n 2000 >chain
    refused 1 'does not fit the law.*runs from' vr-fit -m legendre -p 'law=uniform(0,0.9)' chain
    refused 1 'does not fit the law.*runs from' vr-fit -m legendre -p 'law=uniform(0,1.05)' chain
    refused 1 'does not fit the law.*distributed otherwise' vr-fit -m hermite -p 'law=normal(0.5,0.29)' chain
    awk -F, 'BEGIN { print "a,b" } /^[0-9]/ { print $1 "," ($1 + $2 / 2) % 1 }' chain >dependent
    refused 1 'not independent' vr-fit -m legendre -p law=uniform dependent
    refused 1 "give -p 'law=uniform" vr-fit -m legendre dependent
    refused 1 'use -m legendre' vr-fit -m hermite chain
    refused 1 "'x1-0.4' has a mean of 0\.[01]" vr-fit --controls x1-0.4 chain
}
