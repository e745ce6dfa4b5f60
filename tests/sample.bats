#!/usr/bin/env bats
# The samplers and built-in targets, against closed forms.
load helpers

# moments 'NAME=FORMULA TRUTH'... -- OPTION...
moments() {
    local cases=() integrands=() case
    while [[ $1 != -- ]]; do
        cases+=("$1")
        integrands+=(-f "${1% *}")
        shift
    done
    vr-sample -qb -n 20000 "${@:2}" | vr-report -qF csv "${integrands[@]}" >report.csv
    for case in "${cases[@]}"; do
        agrees report.csv "${case%%=*}" "${case##* }" || { echo "with ${*:2}" >&2 && return 1; }
    done
}

# on_each_row 'AWK' < CHAIN: c["NAME"] is a cell of this row and p["NAME"] of the last.
# The program sets `gap`, which must be nothing but rounding.
on_each_row() {
    grep -v '^#' | awk -F, '
        function abs(x) { return x < 0 ? -x : x }
        NR == 1 { split($0, names); next }
        { for (i = 1; i <= NF; i++) { p[names[i]] = c[names[i]]; c[names[i]] = $i } }
        NR > 2 { '"$1"'; if (!(abs(gap) < 1e-12)) { print "row " NR - 1 ": " gap; bad = 1; exit } }
        END { exit bad || NR < 3 }'
}

@test "gaussian has its mean and covariance, under every sampler and preconditioner" {
    printf '2,0.6\n0.6,1\n' >cov.csv
    for how in '-s iid' '-s mala' '-s rwm' '--precondition none' '--precondition adapt' \
        '-s rwm --precondition adapt' '--step 0.8'; do
        # shellcheck disable=SC2086
        moments 'a=x1 1' 'b=x2 -2' 'c=(x1-1)^2 2' 'd=(x1-1)*(x2+2) 0.6' -- \
            -t gaussian -p mean=1,-2 -p cov=cov.csv $how
    done
}

@test "mixture, exp-power, poly-tail and uniform have their moments" {
    for sampler in iid mala rwm; do
        moments 'a=x1 0' 'b=x1^2 2' 'c=x1*x2 0.5' -- -t mixture -p shift=1,0.5 -s "$sampler"
        moments 'a=x1^2 0.3379891200' 'b=x2^4 0.25' -- -t exp-power -s "$sampler"
        moments 'a=abs(x1) 0.5' -- -t exp-power -p power=1 -p rate=2 -s "$sampler"
        moments 'a=x1^2 0.1428571429' -- -t poly-tail -s "$sampler"
        moments 'a=x1 0.5' 'b=x1^2*x2 0.1666666667' -- -t uniform -s "$sampler"
    done
}

# The normal priors have the moments of logit Beta(20, 1/5) and of log Gamma(1/2, rate 1/2).
@test "volatility has the log density of its definition" {
    printf 'r\n0.5\n-1\n2\n' >returns.csv
    vr-sample -t volatility -D returns.csv -n 200 | on_each_row '
        m = c["m"]; u = c["logit_phi"]; v = c["log_s2"]; phi = 2 / (1 + exp(-u)) - 1
        rest = 4 / (1 + exp(-u)) / (1 + exp(u))
        twice = m^2 / 10 + (u - 8.2595638888343) ^ 2 / 26.318648028359 + \
            (v + 1.2703628454615) ^ 2 / 4.9348022005447 + 3 * v - log(rest)
        split("0.25 1 4", square, " ")
        for (t = 1; t <= 3; t++) {
            h = c["h" t]
            shock = t == 1 ? sqrt(rest) * (h - m) : h - m - phi * (c["h" (t - 1)] - m)
            twice += h + square[t] * exp(-h) + shock^2 * exp(-v)
        }
        gap = (c["lp__"] + twice / 2) / 1000'
}

@test "ula has the variance 1/(1 - H/4) that its step gives a Gaussian" {
    moments 'a=x1^2 1.3333333333' -- -t gaussian -s ula --step 1
}

@test "a decaying step is recorded, weights its row, and takes the bias away" {
    vr-sample -t gaussian -s ula --step 1 --step-decay 0.5 -w 3 -n 50 |
        on_each_row 'gap = abs(c["stepsize__"] - 1 / sqrt(NR + 2)) + abs(c["weight__"] - c["stepsize__"])'
    # The steps are under 0.13 after warm-up, so the bias is well under the error.
    moments 'a=x1^2 1' -- -t gaussian -s ula --step 1 --step-decay 0.3 -n 50000
}

@test "a row holds the whole of its transition" {
    vr-sample -t exp-power -d 1 --step 0.64 -n 500 >mala.csv
    on_each_row 'gap = c["prop_x1"] - (c["x1"] + 0.32 * c["grad_x1"] + 0.8 * c["noise_x1"])' <mala.csv
    on_each_row 'gap = c["x1"] - p[p["uniform__"] < p["accept_stat__"] ? "prop_x1" : "x1"]' <mala.csv
    on_each_row 'gap = abs(c["lp__"] + c["x1"]^4) + abs(c["grad_x1"] + 4 * c["x1"]^3)' <mala.csv
    vr-sample -t gaussian -d 1 -s rwm --step 4 -n 500 | on_each_row '
        ratio = exp((c["x1"]^2 - c["prop_x1"]^2) / 2)
        gap = abs(c["accept_stat__"] - (ratio < 1 ? ratio : 1)) + abs(c["grad_x1"] + c["x1"])'
}

@test "warm-up tunes the acceptance rate, on scales from 1e-6 to 1e5" {
    for pair in mala=0.574 rwm=0.339; do
        vr-sample --logp '-(x1/1e-6)^2/2-(x2/1e5)^2/2' -s "${pair%=*}" -n 5000 |
            vr-report -qF csv -f 'accept_stat__,a=(x1/1e-6)^2,b=(x2/1e5)^2' >report.csv
        near "$(values estimate accept_stat__ <report.csv)" "${pair#*=}" 0.1
        agrees report.csv a 1
        agrees report.csv b 1
    done
}

@test "euler follows its formulas, and has the variance of its own recursion" {
    vr-sample -s euler --drift 'x2-x1,-x2' --diffusion '1,0.5;0,sqrt(1+x1^2)' --step 0.04 -n 200 |
        on_each_row '
            first = p["x1"] + 0.04 * (p["x2"] - p["x1"]) + 0.2 * (p["noise_x1"] + p["noise_x2"] / 2)
            second = 0.96 * p["x2"] + 0.2 * sqrt(1 + p["x1"]^2) * p["noise_x2"]
            gap = abs(c["x1"] - first) + abs(c["x2"] - second) + abs(c["diffusion_x1_2"] - 0.5)'
    moments 'a=(v-3)^2 2.6666666667' -- -s euler --drift 3-v --diffusion 2 --step 0.5 -p names=v
}

@test "a seed fixes the chains, and each chain has a stream of its own" {
    vr-sample -t gaussian -s iid -n 100 --chains 3 --seed 7 >a.csv
    vr-sample -t gaussian -s iid -n 100 --chains 3 --seed 7 | cmp - a.csv
    vr-sample -t gaussian -s iid -n 100 --chains 3 --seed 8 >b.csv
    (($({ values x1 <a.csv && values x1 <b.csv; } | sort -u | wc -l) == 600))
}

@test "--emit chooses the columns" {
    header() {
        vr-sample -d 1 -n 1 "$@" | grep -v '^#' | sed -n 1p
    }
    [[ $(header -t gaussian) == x1,lp__,grad_x1,noise_x1,uniform__,prop_x1,accept_stat__ ]]
    [[ $(header -t gaussian --emit none) == x1,lp__,accept_stat__ ]]
    [[ $(header -t gaussian -s ula --emit noise) == x1,lp__,noise_x1 ]]
    [[ $(header -t uniform -s iid) == x1,lp__ ]]
}

@test "test data add the mean predictive probability" {
    printf 'x,y\n-1,0\n-0.5,1\n0,0\n1,1\n2,0\n3,1\n' >train.csv
    printf 'x,y\n1,1\n2,0\n' >test.csv
    vr-sample -t logistic -D train.csv -p test=test.csv -p standardise=0 -n 50 | on_each_row '
        first = 1 / (1 + exp(-c["intercept"] - c["x"]))
        gap = c["predictive"] - (first + 1 / (1 + exp(c["intercept"] + 2 * c["x"]))) / 2'
}

@test "modes too far apart to cross get a warning that reaches the report" {
    vr-sample -t mixture -p shift=5 >chain.csv
    vr-report chain.csv | grep 'Warning: the two modes'
    vr-fit -qk 1 chain.csv | vr-cv -q | vr-report | grep 'Warning: the two modes'
}

@test "a chain that diverges is an error that suggests a step" {
    refused 1 'diverges.*try --step 1,' vr-sample -t gaussian -s ula --step 5
    refused 1 'diverged.*--step 0.2$' vr-sample -t exp-power -s ula --step 2
    refused 1 'diverged.*--step 0.01$' vr-sample -s euler --drift x1 --step 0.1
    refused 0 'never moved.*--step 100$' vr-sample -t gaussian --step 1000
}

@test "data that make no posterior are refused" {
    printf 'x,y\n1,0\n2,0\n3,1\n4,1\n' >separated.csv
    refused 1 'improper.*prior-variance' vr-sample -t logistic -D separated.csv
    printf 'x,y\n1,0\n2,7\n3,1\n' >counts.csv
    refused 1 "counts.csv: in row 2 the response 'y' is 7" vr-sample -t probit -D counts.csv
}

@test "requests that make no sense are misuses" {
    refused 2 'give one target' vr-sample
    refused 2 'needs data' vr-sample -t logistic
    refused 2 'takes no data' vr-sample -t gaussian -D "$DATA/pima.csv"
    refused 2 'no exact draws' vr-sample -t volatility -s iid
    refused 2 'would step out' vr-sample -t uniform -s ula
    refused 2 'goes with --step' vr-sample -t gaussian --step-decay 0.5
    refused 2 'go with -s euler' vr-sample -t gaussian --drift x1
    refused 2 'it has 3 formulas' vr-sample -s euler --drift x1,x2 --diffusion 1,1,1 --step 1
    refused 2 'has no prop to emit' vr-sample -t gaussian -s ula --emit prop
    refused 2 'whole number from 1' vr-sample -t gaussian -n 0
}
