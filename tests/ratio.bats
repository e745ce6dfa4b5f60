#!/usr/bin/env bats
# Density-ratio controls and their guard. A coverage from 100 replicates is known to 0.022.
load helpers
load replicates

# exact CONDITION: chains of exact draws from a standard normal pair, where the condition holds.
exact() {
    vr-sample -t gaussian -s iid -n 3000 --chains 100 --emit none | awk -F, "/^[#x]/ || $1" | sed '/^# law/d'
}

@test "emcee's Pima run gains 30 for every coefficient, and is right" {
    need_shared
    vr-cat -q "$VR_SHARED/chains/numpy/emcee_pima_chain.npy" --lp "$VR_SHARED/chains/numpy/emcee_pima_log_prob.npy" --state '*' |
        vr-fit -m ratio | vr-cv | vr-report -q -F csv >report
    j=0
    for name in intercept npreg glu bp skin bmi ped age; do
        agrees report x$((++j)) "$(posterior_mean pima $name)" 2e-5
        holds 'vrf >= 30' "vrf=$(values vrf x$j <report)"
    done
}

@test "on eight schools it declines or is right, on the right scale or the wrong one" {
    need_shared
    for state in 'mu.1,log(tau.1),eta*' 'mu.1,tau.1,eta*' 'mu.1,tau.1,theta*' 'mu.1,tau.1'; do
        vr-cat -q "$VR_SHARED"/chains/stan-csv/schools_?.csv --state "$state" | vr-fit -m ratio -f mu.1,tau.1 | vr-cv |
            vr-report -q -F csv >report
        agrees report mu.1 4.3968 # by quadrature
        agrees report tau.1 3.5977
    done
}

@test "on Pima it gains from the log density alone, and covers" {
    not_sanitized
    vr-sample -t logistic -D "$DATA/pima.csv" --chains 100 --emit none -b | each_alone -m ratio -f glu,bmi >report
    for name in glu bmi; do
        holds 'gain > 10 && cover >= 0.88' "gain=$(gain $name <report)" \
            "cover=$(coverage $name "$(posterior_mean pima $name)" <report)"
    done
}

@test "a normal law cut at any distance, along a coordinate or between two, is not got wrong" {
    not_sanitized
    # Beyond a wall at distance a the mean is phi(a) / Phi(a), along the wall's normal.
    while read -r condition truth; do
        exact "$condition" | each_alone -m ratio -f x1 >report
        holds 'cover >= 0.88' "cover=$(coverage x1 "$truth" <report)"
    done <<'END'
$1>0 0.7978845608
$1>-1.5 0.1387897505
$1>-2.3 0.0286341045
$1>-2.8 0.0079357285
$1-$2>-2.828427125 0.0390661381
0.8*$1+0.6*$2>-2 0.0441982901
END
}

@test "skewed, heavy, curved and two-mode targets are not got wrong" {
    not_sanitized
    while read -r truth logp; do
        vr-sample -q --logp "$logp" -s rwm -n 8000 --chains 100 --emit none -b | each_alone -m ratio -f x1 >report
        holds 'cover >= 0.88' "cover=$(coverage x1 "$truth" <report)"
    done <<'END'
8 7*log(x1)-x1-x2^2/2
0.4 5*log(x1)+8*log(1-x1)-abs(x2)
0.5772156649 -x1-exp(-x1)-x2^4
0.3 -x2^2/2-(x1-0.3*x2^2)^2/2
0.6 log(0.7*exp(-x1^2/2)+0.3*exp(-(x1-2)^2/2))-x2^2/2
END
}

@test "on a normal law, where only the rows beyond the cut make an error, it covers" {
    not_sanitized
    vr-sample -t gaussian -s rwm -n 2000 --chains 100 --emit none -b | each_alone -m ratio -f 'square=x1^2,x1' >report
    holds 'cover >= 0.88 && gain > 3' "cover=$(coverage square 1 <report)" "gain=$(gain x1 <report)"
}

@test "a cut from a long chain gets a warning on one too short to pass it" {
    vr-sample -t gaussian -s iid -n 20000 --emit none | vr-fit -m ratio --coef-only >coefficients
    vr-sample -t gaussian -s iid -n 200 --emit none --seed 2 | vr-cv -c coefficients >adjusted 2>said
    grep 'too few draws reach the tails' said
}

@test "when it declines it gives the plain mean and says why" {
    vr-sample -q --logp '-x1^2/2+log(x1>0)' -p start=1 -s rwm --emit none | vr-fit -m ratio | vr-cv >adjusted
    vr-report -F csv adjusted >report 2>said
    [ "$(values estimate <report)" = "$(values plain <report)" ]
    grep -q 'ratio was not used: the density ends too soon along x1' said
}

@test "stated bounds narrow the cut" {
    vr-sample -t gaussian -s iid --emit none >chain
    cut() { vr-fit -m ratio --coef-only "$@" chain | sed -n 's/^# set1.cut: //p'; }
    holds 'free > 9 && bounded < 2.5^2' "free=$(cut)" "bounded=$(cut -p bounds=x1:-2.5:Inf)"
    refused 1 "no column is named 'y'" vr-fit -m ratio -p bounds=y:0:1 chain
}

@test "without a log density or a state it is refused" {
    vr-sample -t gaussian --emit none | grep -v '^#' >no-state
    refused 1 'vr-cat --state' vr-fit -m ratio no-state
    cut -d, -f1,2 no-state >no-density
    refused 1 'vr-cat --lp' vr-fit -m ratio no-density
}
