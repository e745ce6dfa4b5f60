#!/usr/bin/env bats
# Stein's controls through a density that is fitted to lp__. `make no-gradients` has more targets.
load helpers
load replicates

# walk LOGP [OPTION...]: a random walk that records only its draws and their log density.
walk() {
    vr-sample -q --logp "$1" -s rwm --emit none "${@:2}"
}

# gains REPORT NAME TRUTH FACTOR [ERROR OF THE TRUTH]
gains() {
    agrees "$1" "$2" "$3" "${5:-0}"
    holds 'vrf >= least' "vrf=$(values vrf "$2" <"$1")" "least=$4"
}

# declined PATTERN [OPTION...] < CHAIN: the plain means, and this reason.
declined() {
    vr-fit -m density "${@:2}" | vr-cv | vr-report -F csv >report 2>said
    [ "$(values estimate <report)" = "$(values plain <report)" ]
    grep "density was not used: .*$1" said
}

@test "a normal's moments are exact with no gradients, but the error allows for a wall until told" {
    walk '-(x1-1)^2/2-(x2-x1)^2' -n 3000 >chain
    vr-fit -f 'x1,product=x1*x2' chain | vr-cv | vr-report -F csv >unknown 2>said
    grep -q 'assumed to have no undeclared bounds' said
    near "$(values estimate x1 <unknown)" 1 1e-9
    near "$(values estimate product <unknown)" 2 1e-9
    holds 'se > 1e-4' "se=$(values se x1 <unknown)"
    vr-cat --bounds none chain | vr-fit -f x1 | vr-cv | vr-report -F csv >known
    holds 'se < 1e-9' "se=$(values se x1 <known)"
}

@test "emcee's Pima run needs only --state, and gains more with --bounds" {
    need_shared
    not_sanitized
    pima() {
        vr-cat -q "$VR_SHARED/chains/numpy/emcee_pima_chain.npy" --state '*' "$@" \
            --lp "$VR_SHARED/chains/numpy/emcee_pima_log_prob.npy" | vr-fit | vr-cv | vr-report -q -F csv
    }
    pima >unknown
    pima --bounds none >known
    j=0
    for name in intercept npreg glu bp skin bmi ped age; do
        gains unknown x$((++j)) "$(posterior_mean pima $name)" 500 2e-5
        gains known x$j "$(posterior_mean pima $name)" "$(values vrf x$j <unknown)" 2e-5
    done
}

@test "Stan's sample files give what its gradients give, with no allowance for a wall" {
    stan=$DATA/chains
    vr-cat "$stan"/output_?.csv --state 'beta*' | vr-fit | vr-cv | vr-report -q -F csv >typed
    vr-cat "$stan"/output_?.csv --state 'beta*' --bounds none | vr-fit | vr-cv | vr-report -q -F csv | cmp - typed
    vr-fit "$stan"/output_?.csv "$stan"/diagnostic_?.csv | vr-cv | vr-report -q -F csv >gradients
    for name in beta.{1..8}; do
        agrees typed "$name" "$(values estimate "$name" <gradients)" "$(values se "$name" <gradients)"
    done
    holds 'median > 2' "median=$(values vrf <typed | sort -g | sed -n 5p)"
}

# A coverage of 0.95 falls under 0.85 in one set of 50 replicates in 300.
@test "skewed, curved, long-tailed and bounded targets gain, and are covered" {
    not_sanitized
    while read -r truth bounds logp; do
        walk "$logp" -p start=0.5 -n 2500 --chains 50 -b | vr-cat -b --bounds "$bounds" | each_alone -f x1 >report
        holds 'gain > 30 && cover >= 0.85' "gain=$(gain x1 <report)" "cover=$(coverage x1 "$truth" <report)"
    done <<'END'
0.9227843351 none 3*x1-exp(x1)-(x2-x1)^2/2
0.3 none -x2^2/2-(x1-0.3*x2^2)^2/2
0 none -4*log(1+(x1^2+x2^2)/6)
0.2875999709 x1:-1:Inf -x1^2/2-(x2-x1)^2/2+log(x1>-1)
END
}

@test "a wall too far out to be found is covered, unless the user denies that there is one" {
    not_sanitized
    vr-sample -t gaussian -s iid -n 1000 --chains 50 --emit none | awk -F, '/^[#x]/ || $1 > -3' |
        sed '/^# \(law\|target\)/d' >chains
    truth=0.0044378390 # phi(3) / Phi(3)
    each_alone -f x1 <chains >report
    holds 'gain > 10 && cover >= 0.85' "gain=$(gain x1 <report)" "cover=$(coverage x1 $truth <report)"
    vr-cat --bounds none chains | each_alone -f x1 >report
    holds 'cover < 0.5' "cover=$(coverage x1 $truth <report)"
}

@test "so are walls on both sides, or all round, which bias a second moment" {
    not_sanitized
    vr-sample -t gaussian -s iid -n 2500 --chains 20 --emit none | sed '/^# \(law\|target\)/d' >chains
    while read -r condition truth; do
        awk -F, "/^[#x]/ || $condition" chains | each_alone -f 'square=x1^2' >report
        holds 'gain > 3 && cover >= 0.8' "gain=$(gain square <report)" "cover=$(coverage square "$truth" <report)"
    done <<'END'
$1^2<9 0.9733369247
$1^2+$2^2<12 0.9850905301
END
}

@test "so is a wall at a slant to every coordinate" {
    not_sanitized
    vr-sample -t gaussian -d 4 -s iid -n 4000 --chains 20 --emit none | sed '/^# \(law\|target\)/d' |
        awk -F, '/^[#x]/ || 4 * $1 + 2 * $2 - 2 * $3 + $4 > -12.5' | each_alone -f x1 >report
    holds 'cover >= 0.8' "cover=$(coverage x1 0.0141102604 <report)" # 0.8 phi(2.5) / Phi(2.5)
}

@test "a wall in sight is named, and the estimate is left sound" {
    walk '-x1^2/2-x2^2/2+log(x1>-2)' -n 10000 | vr-fit | vr-cv | vr-report -F csv >report 2>said
    grep -q 'warning: the draws of x1 stop short at -[12]' said
    agrees report x1 0.0552478627
}

@test "the sd and quantiles allow for a hidden wall too" {
    not_sanitized
    walk '-(x1^2+x2^2+x3^2)/2+log(x1>-3)' --step 0.3 -n 10000 --chains 12 -b |
        vr-fit -q --per-chain --quantiles -f x1 | vr-cv -q |
        vr-report -q --posterior --per-chain -F csv | cut -d, -f2- >report
    holds 'sd >= 0.75 && q5 >= 0.75' "sd=$(coverage sd 0.9933110 <report)" "q5=$(coverage q5 -1.6325446 <report)"
}

@test "the sd and quantiles of a bounded parameter gain through it too" {
    walk '3*log(x1)-x1-(x2-x1/2)^2/2' -p start=3 -n 8000 | vr-cat --bounds x1:0:Inf |
        vr-fit --quantiles -f x1 | vr-cv | vr-report --posterior -F csv | cut -d, -f2- >report
    gains report sd 2 10 # of the gamma law with shape 4
    gains report q5 1.3663183967 10
    gains report q50 3.6720607489 10
    gains report q95 7.7536565279 10
}

@test "Cobaya, CosmoMC and MontePython runs use the bounds in their side files, with no flags" {
    # A weight, minus the log density, two parameters and a derived one, to MontePython's digits.
    walk '-x1^2/2-(x2-x1)^2/2+log(x1>0)' -p start=1 -n 8000 | grep '^[-0-9]' | cut -d, -f1-3 | uniq -c |
        awk -F'[ ,]+' '{ printf "%d %.6g %.6e %.6e %.6e\n", $2, 100 - $5, $3, $4, $3 + $4 }' >rows
    mkdir cobaya cosmomc montepython

    { echo '# weight minuslogpost 100a b c' && cat rows; } >cobaya/run.1.txt
    printf '%s\n' params: '  100a:' '    prior: {min: 0, max: 99}' '  b:' '    prior: {min: -99, max: 99}' \
        '  c:' '    derived: true' >cobaya/run.updated.yaml

    cp rows cosmomc/run_1.txt
    printf '%s\n' 100a b 'c*' >cosmomc/run.paramnames
    printf '%s\n' '100a 0 N' 'b N N' >cosmomc/run.ranges

    cp rows montepython/2024-05-01_8000__1.txt
    printf '%s\n' 100a b c >montepython/2024-05-01_8000_.paramnames
    printf "data.parameters['%s'] = [1, %s, None, %s, 1, '%s']\n" '100*a' 0 0.5 cosmo b None 0.5 nuisance \
        fixed None 0 cosmo c None 0.1 derived >montepython/log.param

    for program in cobaya cosmomc montepython; do
        vr-fit $program/*1.txt | vr-cv | vr-report -F csv >report 2>said
        run -1 grep -E 'assumed|warning' said
        gains report 100a 0.7978845608 300
        gains report c 1.5957691216 300
    done
}

@test "in fifteen coordinates the errors on the fitted chain are those on another" {
    need_shared
    not_sanitized
    sample() { vr-sample -q -t logistic -D "$VR_SHARED/data/australian.csv" -s nuts -n 3000 --emit none -b "$@"; }
    total() { vr-cv -q -c coefficients "$1" | vr-report -q -F csv | values se | awk '{ s += log($1) } END { print exp(s / NR) }'; }
    sample >own
    sample --seed 2 >other
    vr-fit -m density -k 2 --coef-only own >coefficients
    grep -q '^# set1: density' coefficients
    # Terms that were chosen with the rows that they serve make this about 0.5.
    holds 'own > 0.8 * other' "own=$(total own)" "other=$(total other)"
}

@test "coefficients serve another chain, but not one with a bound that they lack, nor if damaged" {
    logp='5*x1-exp(x1)-(x2-x1)^2/2'
    walk "$logp" -n 4000 | vr-fit -m density --coef-only >coefficients
    walk "$logp" -n 4000 --seed 2 | vr-cat --bounds none >other
    vr-cv -c coefficients other | vr-report -F csv >report
    gains report x2 1.5061176684 100
    vr-cat --bounds x1:-Inf:3 other >bounded
    refused 1 'fitted without the bound of x1' vr-cv -c coefficients bounded
    sed 's/\(density-pairs: 0,0,\)0/\17/' coefficients >damaged
    refused 1 'name a term or variable that it lacks' vr-cv -c damaged other
}

@test "the result does not depend on the threads" {
    walk '5*x1-exp(x1)-x2^4' -n 4000 >chain
    cmp <(vr-fit -j 1 chain | vr-cv -j 1) <(vr-fit -j 3 chain | vr-cv -j 3)
}

@test "it declines, and says why, for a poor fit, too few rows, too many coordinates or a stuck chain" {
    vr-sample -t gaussian -d 6 -s iid -n 2000 --emit none | vr-cat --state x1,x2 | declined 'misses it by 1\.[345]'
    vr-sample -t gaussian -d 20 -s iid -n 100 --emit none | declined '100 distinct rows are too few'
    vr-sample -t gaussian -d 101 -s iid -n 200 --emit none | declined 'at most 100 coordinates, not 101'
    walk -x1^2 -n 2000 | grep -v '^#' | awk '1; END { for (i = 0; i < 2000; i++) print }' |
        vr-cat --state x1 | declined 'stands still'
}

@test "an lp__ that is not the density of the draws is found out" {
    vr-sample -t gaussian -s iid -n 4000 --emit none | vr-cat --lp '1.5*lp__' | declined 'do not average to zero'
}

@test "it is refused without a log density or folds, and leaves -p bounds to ratio" {
    vr-sample -t gaussian -s iid --emit none >chain
    refused 1 'give --folds 2 or more' vr-fit -m density --folds 1 chain
    vr-fit -p bounds=x1:-9:Inf --coef-only chain | grep -q '^# set1: ratio'
    cut -d, -f1 chain | grep -v '^#' >bare
    refused 1 'vr-cat --lp' vr-fit -m density bare
}
