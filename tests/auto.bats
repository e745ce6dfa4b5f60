#!/usr/bin/env bats
# vr-fit with no flags, vr-cv's handling of coefficients, and a sample of the papers' experiments.
load helpers
load replicates

methods() {
    vr-fit -q "$@" | vr-cv | vr-report -q -F json | jq -r '.estimates[].method'
}

@test "with no flags Pima gains 100,000" {
    not_sanitized
    vr-sample -t logistic -D "$DATA/pima.csv" --chains 12 -b | each_alone >report
    for name in intercept npreg glu bp skin bmi ped age; do gain $name <report; done >gains
    holds 'gain >= 1e5' "gain=$(awk '{ s += log($1) } END { print exp(s / NR) }' gains)"
}

@test "with no flags the two-mode mixture gains 10" {
    not_sanitized
    vr-sample -t mixture -p shift=1.2 --step 1.08 --chains 100 -b | each_alone -f 'f=x1+x2' >report
    holds 'gain >= 10 && cover >= 0.88' "gain=$(gain f <report)" "cover=$(coverage f 0 <report)"
}

@test "a part of the calibration suite meets its targets" {
    not_sanitized
    SIZES=1000 SAMPLERS=mala run "$ROOT/tests/calibrate/run.sh" ripley
    grep -q '^met  *mean squared error' <<<"$output"
    grep -Eq '^met +0 cases cover' <<<"$output"
    grep -Eq ' [45] of 5 cases within twice the best' <<<"$output"
    # The band for coverage is that of the whole suite. From 200 chains, 0.95 has an error of 0.015.
    near "$(sed -n 's/.* coverage \([0-9.]*\) overall.*/\1/p' <<<"$output")" 0.95 0.045
}

@test "each kind of chain gets a family that suits it" {
    [[ $(vr-sample -t mixture | methods -f x1) == stein* ]]
    [[ $(vr-sample -t mixture -s ula --step 0.2 | methods -f x1) == martingale* ]]
    [[ $(vr-sample -t logistic -D "$DATA/pima.csv" -s rwm --emit prop | without_lp | methods -f glu) == poisson* ]]
    [[ $(vr-sample -t logistic -D "$DATA/pima.csv" --emit none | methods -f glu) == density* ]]
    [[ $(vr-sample -t uniform -s iid | methods -f 'exp(x1*x2)') == legendre* ]]
}

@test "each integrand gets its own method, and one that nothing helps stays plain" {
    vr-sample -t gaussian -n 3000 | methods -f 'x1,s=x1^2,noise_x1' >found
    printf 'stein order 1\nstein order 2\nnone\n' | diff - found
}

@test "an unadjusted chain without its noise gets only controls that keep its mean" {
    vr-sample -t mixture -s ula --step 0.2 --emit grad | methods -f 'x1,x1^2' >found
    run ! grep -Ev '^(stein order 1|none)' found
}

@test "where nothing applies the series passes on, with advice" {
    vr-sample -t gaussian --emit none | grep -v '^#' | cut -d, -f1,2 | vr-fit | vr-cv | vr-report -F csv >report 2>said
    [ "$(values estimate <report)" = "$(values plain <report)" ]
    grep -q 'no method applies.*record the gradient' said
}

@test "the budget limits the climb, and the result does not depend on the clock or the threads" {
    vr-sample -t logistic -D "$DATA/ripley.csv" -n 3000 >chain
    [ "$(methods -p budget=1e-6 -f xs <chain)" = "stein order 1" ]
    cmp <(vr-fit -j 1 chain) <(vr-fit -j 3 chain)
}

@test "a wrong gradient is refused, not passed over" {
    vr-sample -t gaussian --emit grad | awk -F, -v OFS=, '/^-?[0-9]/ { $4 = -$4 } 1' >negated
    refused 1 'grad_x1 has the wrong sign' vr-fit negated
    vr-sample -t gaussian --seed 2 | vr-fit --coef-only >fit
    refused 1 'grad_x1 has the wrong sign' vr-cv -c fit negated
}

@test "vr-cv -c knows the training chains in any order, and refuses a part of them" {
    vr-sample -t mixture --step 1 -n 1000 --seed 1 >a
    vr-sample -t mixture --step 1 -n 1500 --seed 2 >b
    vr-fit -k 2 --coef-only a b >fit
    vr-fit -k 2 a b | vr-cv >piped
    vr-cv -c fit a b | cmp - piped
    diff <(vr-cv -c fit b a | values x1 | sort) <(values x1 <piped | sort)
    refused 1 'overlap' vr-cv -c fit a
    vr-cat --burn 10% a b >burnt
    refused 1 'overlap' vr-cv -c fit burnt
    vr-fit -k 2 a | awk '/^[#x]/ || NR != 500' >edited
    refused 1 'rows have changed' vr-cv edited
}

@test "coefficients that have lost any line of their controls are refused" {
    vr-sample -t mixture -n 500 >chain
    vr-fit -m stein,kernel -k 2 --coef-only chain >fit
    grep -n '^# set' fit | cut -d: -f1 >lines
    holds 'count > 10' "count=$(wc -l <lines)"
    while read -r line; do
        refused 1 'coefficients are damaged' vr-cv -c <(sed "${line}d" fit) chain
    done <lines
}

@test "the first case of each paper's experiments agrees with it" {
    not_sanitized
    export QUICK=1
    read -r _ theirs lags _ < <("$ROOT/tests/papers/martingale.sh" | tail -n 1)
    holds 'lags > theirs / 2 && lags < theirs * 2' "lags=$lags" "theirs=$theirs"
    # Their range of 27 to 92 centres on 50. From 30 runs, a factor of 3 is three standard errors.
    IFS='()' read -r _ paper _ default _ < <(RUNS=30 "$ROOT/tests/papers/poisson.sh" | grep '^ripley rwm')
    holds 'paper > 50 / 3 && paper < 50 * 3 && best > paper' "paper=$paper" "best=$default"
    [[ -d $VR_SHARED/data ]] || return 0
    read -r _ variance spectral < <(RUNS=30 "$ROOT/tests/papers/spectral.sh" | tail -n 1)
    holds 'variance > 10 && spectral > 10' "variance=$variance" "spectral=$spectral"
}
