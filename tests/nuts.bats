#!/usr/bin/env bats
# The no-U-turn sampler, against closed forms and against Stan's efficiency.
load helpers

MODELS=$VR_BUILD/tests/calibrate/models.so
NEALS_FUNNEL='-x1^2/18 - x1 - (x2^2 + x3^2)/exp(x1)/2'

nuts() {
    vr-sample -q -s nuts "$@"
}

# means 'FORMULA TRUTH'... < CHAIN. A quantile is tried as the chance of lying below it.
means() {
    local integrands=() i
    for ((i = 1; i <= $#; i++)); do
        integrands+=(-f "f$i=${!i% *}")
    done
    vr-report -qF csv "${integrands[@]}" >report.csv
    for ((i = 1; i <= $#; i++)); do
        agrees report.csv "f$i" "${!i##* }"
    done
}

# The least bulk effective size among the integrands, for each gradient taken in 4,000 rows.
efficiency() {
    vr-report -qF csv -f n_leapfrog__ "$@" >report.csv
    values ess_bulk <report.csv | sed 1d | sort -g |
        awk -v leaps="$(values estimate n_leapfrog__ <report.csv)" 'NR == 1 { print $1 / 4000 / leaps }'
}

@test "a normal has its moments and quantiles, under every preconditioner" {
    printf '4,1.6\n1.6,1\n' >cov.csv
    for how in none laplace adapt diagonal; do
        nuts -b -t gaussian -p mean=1,-2 -p cov=cov.csv --precondition $how |
            means 'x1 1' '(x1-1)^2 4' '(x1-1)*(x2+2) 1.6' 'x2<-2 0.5' 'x2<-3.644853627 0.05'
    done
}

@test "the other built-in targets have theirs" {
    nuts -b -t mixture -p shift=1,0.5 | means 'x1 0' 'x1^2 2' 'x1*x2 0.5' 'x1<1 0.7386249340'
    nuts -b -t exp-power | means 'x1^2 0.3379891200' 'x2^4 0.25'
    nuts -b -t exp-power -p power=1 -p rate=2 | means 'abs(x1) 0.5' 'x1>1.151292546 0.05'
    nuts -b -t poly-tail | means 'x1^2 0.1428571429' 'x1>0.611037644 0.05'
    nuts -b -t uniform | means 'x1 0.5' 'x1^2*x2 0.1666666667' 'x1<0.05 0.05'
}

@test "so have a hierarchical model, a banana and a cut-off normal" {
    for model in schools banana bounded; do
        nuts -b -t "$MODELS" -p model=$model --adapt-delta 0.95 >$model
    done
    means 'x1 4.3968207' 'x2 0.8021392' 'x2^2 2.0151987' 'x2>2 0.1135553' <schools
    means 'x1^2 4' 'x2^2 3' 'x1>3 0.0668072' <banana
    means 'x1 0.2876000' 'x1^2 0.7124000' <bounded
}

# With so coarse a step the states differ much in weight, and any slip in choosing among them shows.
@test "a coarse step and a low cap on the depth leave a skewed law exact" {
    not_sanitized
    for how in '--step 0.6' '--step 0.3' '--step 0.5 --max-treedepth 2'; do
        # shellcheck disable=SC2086
        nuts -b -t "$MODELS" -p model=log-gamma -n 200000 --emit none $how |
            means 'x1 1.5061176684' 'exp(x2) 5' 'x3<log(2) 0.0526530173' 'lp__ 10.122353369' \
                'energy__+lp__ 2'
    done
}

@test "warm-up finds scales from 1e-6 to 1e5, and the rate of acceptance that is asked for" {
    for rate in 0.55 0.95; do
        nuts --logp '-(x1/1e-6)^2/2-(x2/1e5)^2/2' -n 2000 --adapt-delta $rate >chain
        means '(x1/1e-6)^2 1' '(x2/1e5)^2 1' <chain
        IFS=, read -r small large < <(sed -n 's/^# scales: //p' chain)
        holds 'abs(log(small / 1e-6)) < 0.3 && abs(log(large / 1e5)) < 0.3' "small=$small" "large=$large"
        # The mean of the tuned steps accepts more than they do on average.
        holds 'found > rate - 0.04 && found < rate + 0.2' "rate=$rate" \
            "found=$(vr-report -qF csv -f accept_stat__ chain | values estimate)"
    done
}

@test "a row has Stan's columns, which describe the trajectory that led to it" {
    nuts -t gaussian -d 1 --step 0.2 -n 500 --max-treedepth 3 | grep -v '^#' >rows
    [[ $(head -1 rows) == x1,lp__,grad_x1,accept_stat__,stepsize__,treedepth__,n_leapfrog__,divergent__,energy__ ]]
    awk -F, 'NR > 1 && ($3 != -$1 || $5 != 0.2 || $6 > 3 || $7 < 2^$6 - 1 || $7 >= 2^($6 + 1) || $9 + $2 < 0) { exit 1 }' rows
    refused 0 'reached the greatest depth' vr-sample -s nuts -t gaussian --step 0.01 -n 50 --max-treedepth 3
}

@test "the chains do not depend on the number of threads" {
    nuts -t mixture -n 500 --chains 3 -j 1 >one
    nuts -t mixture -n 500 --chains 3 -j 3 | cmp - one
}

@test "it gets at least 0.7 of Stan's effective draws for each gradient" {
    need_shared
    stan=$VR_SHARED/chains/stan-csv
    nuts -b -t logistic -D "$DATA/pima.csv" -n 1000 --chains 4 >pima
    nuts -b -t "$MODELS" -p model=schools -n 1000 --chains 4 >schools
    holds 'ours >= 0.7 * theirs' "ours=$(efficiency -f '*' pima)" \
        "theirs=$(efficiency -f 'beta*' "$stan"/pima_?.csv)"
    holds 'ours >= 0.7 * theirs' "ours=$(efficiency -f '*' schools)" \
        "theirs=$(efficiency -f 'mu*,t=log(tau.1),eta*' "$stan"/schools_?.csv)"
}

@test "divergences on Neal's funnel are warned of once, at every stage" {
    refused 0 'warning: [0-9]+ of 4000 transitions were divergent' \
        vr-sample -s nuts --logp "$NEALS_FUNNEL" -n 2000 --chains 2 -o funnel.csv
    warning="has $(values divergent__ <funnel.csv | grep -c 1) divergent"
    (($(vr-report funnel.csv | grep -c "$warning") == 1))
    (($(vr-cat -b funnel.csv | vr-cat | vr-fit -q | vr-cv -q | vr-report | grep -c "$warning") == 1))
    nuts -b --logp "$NEALS_FUNNEL" -n 2000 --chains 2 | vr-cat --select x1 | vr-report | grep "$warning"
    [[ $(nuts -t gaussian -n 2000 | vr-report) != *divergent* ]]
}

@test "families that need one normal step decline it, and auto sharpens it" {
    nuts -b -t "$MODELS" -p model=log-gamma -n 2000 >chain
    refused 1 'sampler is nuts; -m stein works' vr-fit -m poisson chain
    refused 1 'sampler is nuts; -m stein works' vr-fit -m martingale chain
    vr-fit -q -f x1 chain | vr-cv | vr-report -qF csv >report.csv
    agrees report.csv x1 1.5061176684
    holds 'gain > 10' "gain=$(values vrf <report.csv)"
}

@test "improper densities and senseless requests are refused" {
    refused 1 improper vr-sample -s nuts --logp x1 -w 200
    refused 2 'has no noise to emit' vr-sample -s nuts -t gaussian --emit noise
    refused 2 'go with -s nuts' vr-sample -t gaussian --adapt-delta 0.9
    refused 2 'go with -s nuts' vr-sample -t gaussian --precondition diagonal
    refused 2 'give only one' vr-sample -s nuts -t gaussian --adapt-delta 0.9 --step 1
    refused 2 'at most 30' vr-sample -s nuts -t gaussian --max-treedepth 99
    refused 2 'a mean and a positive variance' vr-sample -t volatility -p prior-s2=1,0
    refused 2 'a mean and a positive variance' vr-sample -t volatility -p prior-phi=1
}

@test "volatility has one posterior, centred or not, and takes its priors as settings" {
    model=(-t volatility -d 13 -p 'prior-phi=2,0.5' -p 'prior-s2=-1,0.1' -n 8000 --adapt-delta 0.9)
    for centred in 0 1; do
        nuts -b "${model[@]}" -p centred=$centred |
            vr-report -qF csv -f 'm,logit_phi,log_s2,h1,h10,square=(h1-m)^2' >$centred.csv
    done
    for name in m logit_phi log_s2 h1 h10 square; do
        agrees 0.csv $name "$(values estimate $name <1.csv)" "$(values se $name <1.csv)"
    done
    nuts -b -t volatility -d 13 -p prior-phi=3,1e-6 -p prior-s2=-2,4e-6 -p centred=0 -n 2000 |
        means 'logit_phi 3' '(logit_phi-3)^2 1e-6' '(log_s2+2)^2 4e-6'
}

@test "not centred, volatility mixes under the priors as printed" {
    not_sanitized
    nuts -b -t volatility -p centred=0 --adapt-delta 0.95 -n 1500 --chains 4 --emit none |
        vr-report -qF csv >report.csv
    holds 'worst < 1.01' "worst=$(values rhat <report.csv | sort -g | tail -1)"
}
