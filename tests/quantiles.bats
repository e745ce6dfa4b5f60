#!/usr/bin/env bats
# Controls for sds, quantiles and thresholds. The true figures are SciPy's.
load helpers

# The log of a Gamma(4), and that law itself.
LOG_GAMMA=(sd=0.5327503690633 q5=0.3121198209206 q50=1.3007530164261 q95=2.0481645421537)
GAMMA=(sd=2 q5=1.3663183967498 q50=3.6720607488509 q95=7.7536565279327)

log_gamma() {
    vr-sample -q --logp '4*x1-exp(x1)-x2^2/2' -d 2 -b "$@"
}

normal() {
    vr-sample -t gaussian -d 2 -s iid -n 3000 --emit grad "$@"
}

# posterior OPTION... < CHAIN
posterior() {
    vr-fit -q --quantiles "$@" | vr-cv -q | vr-report -q --posterior -F csv
}

# figure REPORT NAME STATISTIC COLUMN
figure() {
    grep -e ^name, -e "^$2,$3," "$1" | values "$4"
}

# sharp REPORT NAME GAIN STATISTIC=TRUTH...: each is within 4 errors, and gains that much.
sharp() {
    local report=$1 name=$2 gain=$3 pair
    shift 3
    for pair; do
        holds 'abs(found - truth) <= 4 * se && vrf >= gain' "truth=${pair#*=}" "gain=$gain" \
            "found=$(figure "$report" "$name" "${pair%=*}" estimate)" \
            "se=$(figure "$report" "$name" "${pair%=*}" se)" \
            "vrf=$(figure "$report" "$name" "${pair%=*}" vrf)"
    done
}

# is_plain REPORT NAME STATISTIC...
is_plain() {
    local report=$1 name=$2 statistic
    shift 2
    for statistic; do
        near "$(figure "$report" "$name" "$statistic" estimate)" \
            "$(figure "$report" "$name" "$statistic" plain)" 0
    done
}

# replicates FORMULA QUANTILES < CHAINS: a report of each.
replicates() {
    vr-fit -q --quantiles="$2" --per-chain -f "f=$1" | vr-cv -q |
        vr-report -q --posterior --per-chain -F csv
}

# covers REPORT STATISTIC=TRUTH...: at a true rate of 0.95, under 88 of 100 cover once in 700 times.
covers() {
    local report=$1 pair count held
    shift
    for pair; do
        read -r count held < <(awk -F, -v statistic="${pair%=*}" -v truth="${pair#*=}" '
            $2 == statistic { n++; held += $5 <= truth && truth <= $6 } END { print n, held }' "$report")
        holds 'count == 100 && held >= 88' "count=$count" "held=$held"
    done
}

header() {
    awk '!/^#/ && !seen++'
}

@test "on a skewed target the intervals cover, and the true error is 30 times smaller" {
    not_sanitized
    log_gamma -n 2000 --chains 100 | vr-fit -q --quantiles --per-chain -f x1 | vr-cv -q |
        vr-report -q --posterior --per-chain -F csv >report
    covers report "${LOG_GAMMA[@]}"
    for pair in "${LOG_GAMMA[@]}"; do
        holds 'small >= 80' "small=$(awk -F, -v statistic="${pair%=*}" -v truth="${pair#*=}" '
            $2 == statistic { small += 30 * ($3 - truth) < $8 && 30 * (truth - $3) < $8 } END { print small }' report)"
    done
}

@test "the intervals cover where the density has steps, waves or a kink" {
    not_sanitized
    normal -n 1000 --chains 100 -b >chains
    replicates 'floor(3*x1)+0.1*x2' 0.05,0.5 <chains >report
    covers report q5=-5.1636293592 q50=-0.5
    replicates 'x1+0.045*sin(20*x1+3)' 0.05,0.95 <chains >report
    covers report q5=-1.5999143184 q95=1.6010514247
    replicates 'x1+4*max(x1,0)' 0.5 <chains >report
    covers report q50=0
}

@test "the intervals cover on runs that stop short in a tail" {
    not_sanitized
    # Six draws of each run were due under -2.51, and one run in 400 lacks them all by chance.
    normal -n 1000 --chains 100 | awk -F, '/^#/ || !seen++ || $1 > -2.51' >short
    replicates 'x1^3' 0.05 <short >report
    covers report q5=-4.4502229633
    replicates 'x1+3*(x1>0.2)' 0.025 <short >report
    covers report q2.5=-1.9599639845
}

@test "a plain interval reaches the next count, or across a gap, which is warned of" {
    normal -n 1000 --chains 100 -b | vr-report -q --posterior --quantiles=0.01 --per-chain -F csv -f 'rint(5*x1)' >report
    covers report q1=-12
    # The median of 1,000 draws is uncertain by 16 places, and the gap lies 25 from it.
    { echo f; seq 1000 | awk '{ print $1 + 1000 * ($1 > 525) }' | shuf --random-source=<(normal -b); } >parted
    vr-report --posterior -F csv parted >report 2>told
    holds 'se < 25 && upper > 1500' "se=$(figure report f q50 se)" "upper=$(figure report f q50 upper)"
    grep -q 'warning: there is a gap in the draws beside a quantile of f,' told
    vr-report --posterior --quantiles=0.25 -F csv parted 2>&1 | (! grep gap)
}

@test "an sd that rare draws decide is warned of" {
    normal -n 10000 -b | vr-report --posterior -F csv -f 'x1,long=exp(1.25*x1),minus=-exp(1.25*x2),scale=exp(x1/2),square=x1^2,part=max(x1-1,0)' >report 2>told
    grep -q 'warning: the tails of long and minus are so long that a few rare draws decide the sd' told
}

@test "a variable on another scale than the state has that scale's sd and quantiles" {
    log_gamma -n 4000 | posterior -f 'g=exp(x1),minus=-x1' >report
    sharp report g 1000 "${GAMMA[@]}"
    sharp report minus 300 q5=-2.0481645421537 q95=-0.3121198209206
}

@test "a group effect that is a scale times a standard normal gains too" {
    normal | posterior -f 'theta=exp(x1/2)*x2' >report
    sharp report theta 10 q5=-2.0073538746886 q50=0 q95=2.0073538746886
}

@test "quantiles gain beside a declared bound, with gradients or only lp__" {
    normal -d 1 | vr-cat --select 'a=abs(x1),grad_a=-abs(x1),lp__' --state a --bounds a:0:Inf >half
    posterior <half >report
    sharp report a 300 sd=0.6028102749891 q5=0.0627067779432 q50=0.6744897501961 q95=1.9599639845401
    vr-cat --select a,lp__ --state a --bounds a:0:Inf half | posterior >report
    sharp report a 100 sd=0.6028102749891 q5=0.0627067779432 q50=0.6744897501961 q95=1.9599639845401
}

@test "weighted draws give the quantiles of the target, not of the draws" {
    normal -d 1 | vr-cat --select 'a=1.5*x1,grad_a=-1.5*x1,w=exp(-0.625*x1^2)' --state a |
        vr-cat --weights importance=w | posterior -f a >report
    sharp report a 1000 sd=1 q5=-1.6448536269515 q50=0 q95=1.6448536269515
}

@test "a comparison gets the same controls with no flags, and its margin stays out of sight" {
    normal >chain
    vr-fit -q -f 'p=x1>1,q=(1 <= x1+x2),r=x2>x1+1,x2' chain | tee fitted | vr-cv -q >adjusted
    [[ $(header <adjusted) == p,q,r,x2,plain_p,plain_q,plain_r,plain_x2 ]]
    vr-report -q -F csv adjusted >report
    for pair in p=0.1586552539315 q=0.2397500610935 r=0.2397500610935; do
        agrees report "${pair%=*}" "${pair#*=}"
        holds 'vrf > 10000' "vrf=$(values vrf "${pair%=*}" <report)"
    done
    run ! grep margin <(vr-cv -q --weights fitted | header)
    vr-fit -q -k 2 -f 'p=x1>1' chain | vr-cv -q | vr-report -q -F csv >named
    holds 'vrf < 5' "vrf=$(values vrf p <named)"
}

@test "counts, atoms and gaps keep their plain quantiles, and noise limits the gain" {
    normal -d 3 | vr-cat --state x1,x2 --select \
        'x1,x2,grad_x1,grad_x2,count=floor(40*exp(x1/2)),part=max(x1,0),split=x1+2*sign(x1),near=x1+x3/20,far=x1+x3' |
        posterior >report
    is_plain report count q5 q50 q95
    is_plain report part q5 q50
    is_plain report split q50
    sharp report part 100 q95=1.6448536269515
    sharp report near 2 sd=1.0012492197250 q5=-1.6469084105470 q50=0 q95=1.6469084105470
    sharp report far 1 sd=1.4142135623731 q5=-2.3261743073533 q50=0 q95=2.3261743073533
    # The noise in far leaves half of its variance, whatever the controls.
    holds 'vrf < 2.5' "vrf=$(figure report far q50 vrf)"
}

@test "ninety-nine quantiles rise, and stay among the draws" {
    log_gamma -n 400 -s rwm --emit grad >chain
    posterior --quantiles="$(seq -s, 0.01 0.01 0.99)" -f 'g=exp(x1)' <chain >report
    grep -e ^name -e ^g,q report | values estimate >quantiles
    (($(wc -l <quantiles) == 99))
    sort -gc quantiles
    vr-report -q -F csv --quantiles 0,1 -f 'g=exp(x1)' chain >range
    holds 'least <= first && last <= greatest' "first=$(head -1 quantiles)" "last=$(tail -1 quantiles)" \
        "least=$(values q0 <range)" "greatest=$(values q100 <range)"
    sharp report g 100 q50=3.6720607488509
}

@test "coefficients serve their own chain, another chain and a plan" {
    log_gamma -n 3000 -o own
    log_gamma -n 3000 --seed 2 -o other
    vr-fit -q --quantiles -f 'x1,p=x1>2' --coef-only -j 1 own >fit
    vr-cv -q -c fit own | vr-report -q --posterior -F csv | cmp - <(posterior -j 3 -f 'x1,p=x1>2' <own)
    vr-cv -q -c fit other | vr-report -q --posterior -F csv >report
    sharp report x1 300 "${LOG_GAMMA[@]}"
    sharp report p 300 mean=0.0636062682095
    vr-fit -q -c fit other | vr-cv -q | vr-report -q --posterior -F csv >report
    sharp report x1 300 "${LOG_GAMMA[@]}"
    sharp report p 300 mean=0.0636062682095
}

@test "coefficients whose statistics were changed are refused" {
    normal -n 500 >chain
    vr-fit -q --quantiles --coef-only chain >fit
    for edit in '0,/^# statistic-fit: 1,0.05,/s//# statistic-fit: 1,0.06,/' '0,/^# statistic-variable/{//d}' \
        '/^# statistic:/d' '/^# statistics-hash/d'; do
        sed "$edit" fit >damaged
        refused 1 'damaged: the coefficients are damaged.*run vr-fit again' vr-cv -q -c damaged chain
    done
}

@test "the stream gains columns only when asked, and one header serves fits that differ" {
    normal -n 500 >long
    normal -n 50 --seed 2 >short
    [[ $(vr-fit -q -f x1 long | vr-cv -q | header) == x1,plain_x1 ]]
    vr-fit -q --quantiles=0.01,0.5 --per-chain -f x1 short long | vr-cv -q >adjusted
    [[ $(header <adjusted | tr , '\n' | sort | xargs) == '.chain plain_x1 q1(x1) q50(x1) sd(x1) x1' ]]
    vr-report -q --posterior -F csv adjusted >report
    is_plain report x1 q1
    sharp report x1 100 q50=0
}

@test "controls with no field still help a little, and none do harm" {
    vr-sample -t gaussian -d 2 -s rwm -n 5000 -b | posterior -m poisson >report
    sharp report x1 1 sd=1 q5=-1.6448536269515 q95=1.6448536269515
    sharp report x1 1.5 q50=0
    vr-sample -t uniform -d 1 -s iid -n 2000 | posterior -m strata -k 8 >report
    sharp report x1 1 sd=0.2886751345948 q5=0.05 q50=0.5
}

@test "a mass of derived columns is left plain unless it is named" {
    normal -n 300 | vr-cat --select "x1,x2,grad_x1,grad_x2,$(seq 300 | sed 's/.*/y.&=x1+&*x2/' | paste -sd,)" >wide
    vr-summary -q wide | tr -s ' \n' ' ' | grep -q 'derived columns, such as y.1, are plain; to sharpen some, name them with -f'
    posterior <wide >report
    is_plain report y.1 sd q50
    sharp report x1 100 q50=0
    posterior -f 'y.*' <wide >report
    sharp report y.1 100 q50=0
}

@test "shards say that they leave the quantiles out" {
    normal -n 300 >chain
    vr-fit -q --quantiles -k 1 --coef-only chain >plan
    refused 2 'shards leave out sds and quantiles' vr-fit --quantiles --partial -c plan --shard 1/1 chain
    vr-fit --partial -c plan --shard 1/1 chain 2>told >sums
    grep -q "warning: the sums of shards leave out the plan's sds and quantiles" told
    refused 2 'shards leave out sds and quantiles' vr-fit --quantiles --merge sums
    refused 2 'between 0 and 1' vr-fit --quantiles=5,95 chain
}

@test "no figure is given with a larger error than the plain one" {
    # Controls gain little on these, so among 99 quantiles each, some would lose by chance.
    vr-sample -t gaussian -d 2 -s iid -n 2000 |
        vr-summary -q -F csv -f 'x1*x2, sin(3*x1)+x2/2' --quantiles="$(seq -s, 0.01 0.01 0.99)" >report
    holds 'least >= 1' "least=$(values vrf <report | sort -g | head -n 1)"
    holds 'most > 1' "most=$(values vrf <report | sort -g | tail -n 1)"
}
