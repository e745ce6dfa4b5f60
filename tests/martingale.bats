#!/usr/bin/env bats
# Martingale controls. A gain from 200 replicates is known to about 14%, and a coverage to 0.015.
load helpers
load replicates

ula() {
    vr-sample -t gaussian -d 1 -s ula --step 0.2 "$@"
}

sde() {
    vr-sample -s euler --drift 'sin(x2)-x1,cos(x1)-x2' --diffusion '1,0;tanh(x1)/2,sqrt(1+sin(x2)^2/2)' --step 0.1 "$@"
}

banknote() {
    vr-sample -t logistic -D "$DATA/banknote.csv" -p intercept=0 -p prior-variance=100 --step 0.1 "$@"
}

@test "on a normal target every row of the mean is 0, and of the square the chain's own variance" {
    ula -n 1000 | vr-fit -m martingale -k 2 -f 'x1,s=x1^2' | vr-cv >adjusted
    near "$(values x1 <adjusted | largest_gap 0)" 0 1e-10
    near "$(values s <adjusted | largest_gap 1.0526315789473684)" 0 1e-10 # 1 / (1 - h/4)
    near "$(ula -n 1000 | vr-fit -q -m stein -k 2 -f 's=x1^2' | vr-cv | values s | largest_gap 1)" 0 1e-10
}

@test "the TD coefficient of x is 2/h" {
    ula -n 1000 | vr-fit -m martingale -k 1 --folds 1 --coef-only >fit
    # The control is (z - Pz) / h, where z is x over its scale.
    holds 'abs(b / scale / 0.2 - 2 / 0.2) < 1e-10' "b=$(values set1.z1 <fit)" "scale=$(sed -n 's/^# set1.scale: //p' fit)"
}

@test "an Euler chain with a state-dependent diffusion has every row 1 / (1.75 - h)" {
    vr-sample -s euler --drift -x1 --diffusion 'sqrt(1+x1^2/4)' --step 0.25 -n 1000 |
        vr-fit -m martingale -k 2 -f 's=x1^2' | vr-cv >adjusted
    near "$(values s <adjusted | largest_gap 0.6666666666666667)" 0 1e-10
}

@test "with exact slopes, the row of lags at p is rho^R times the state R rows back" {
    ula -n 1200 --seed 2 | vr-fit -m martingale -p form=lags -p lags=10 --folds 1 --coef-only |
        awk '/^# set1.scale/ { scale = $3 }
            /^x1,all/ { printf "x1,all"; for (r = 0; r < 10; r++) printf ",%.17g", scale * 0.9^r; print ""; next } 1' >exact
    ula -n 1200 | vr-cv -c exact >adjusted
    near "$(paste <(values x1 <adjusted | tail -n +11) <(values plain_x1 <adjusted | head -n -10) |
        awk '{ printf "%.17g\n", $1 - 0.9^10 * $2 }' | largest_gap 0)" 0 1e-10

    # Given the start, the variance is (h/n^2) times the sum over j > R of ((rho^R - rho^j) / (1 - rho))^2.
    ula -n 1001 -w 0 --chains 1000 -b | vr-cv -q -c exact | vr-report -q --replicates -F csv >report
    holds 'abs(v / 0.00237382 - 1) < 4 * sqrt(2 / 1000)' "v=$(values variance <report)"
    holds 'abs(v / 0.0197253 - 1) < 4 * sqrt(2 / 1000)' "v=$(values plain_variance <report)"
}

@test "the first Hermite term of the square is 2 m W, and the second makes up the increment" {
    for hermite in 1 2; do
        ula -n 300 --seed 2 | vr-fit -m martingale -k 2 -p form=lags -p lags=1 -p hermite=$hermite --folds 1 -f 's=x1^2' --coef-only >fit
        ula -n 300 | vr-cv -c fit | values s | tail -n +2 >rows
        # At lag 0 the fit of x^2 is exact, so a row is x^2 less the terms that are kept.
        near "$(paste rows <(ula -n 300 | values x1 | head -n -1) <(ula -n 300 | values noise_x1 | head -n -1) |
            awk -v k=$hermite '{ printf "%.17g\n", $1 - (0.9 * $2)^2 - 0.2 * (k == 1 ? $3^2 : 1) }' | largest_gap 0)" 0 1e-10
    done
}

@test "from one chain the default gains 1,200 on the mixture, and covers" {
    not_sanitized
    vr-sample -t mixture -s ula --step 0.2 --chains 200 -b | each_alone -m martingale -k 3 -f 'f=x1+x2' >report
    holds 'gain >= 1200 && cover >= 0.92' "gain=$(gain f <report)" "cover=$(coverage f 0 <report)"
}

@test "from one chain the default gains 700 on banknote, and covers" {
    not_sanitized
    banknote -s ula -n 5000 --chains 200 -b | each_alone -m martingale -k 2 -f 'f=length+left+right+bottom' >report
    holds 'gain >= 700 && cover >= 0.92' "gain=$(gain f <report)" "cover=$(coverage f 4.18855 <report)"
}

@test "from one chain the default gains 400 on the SDE, and covers" {
    not_sanitized
    truth=$(sde -n 1e6 --seed 2 -b | vr-fit -m martingale -k 4 -f 'f=x1+x2' | vr-cv | vr-report -q -F csv | values estimate)
    sde -n 5000 --chains 200 -b | each_alone -m martingale -k 3 -f 'f=x1+x2' >report
    holds 'gain >= 400 && cover >= 0.92' "gain=$(gain f <report)" "cover=$(coverage f "$truth" <report)"
}

@test "it converges to the chain's own mean, and the report says so in one line" {
    vr-sample -t mixture -s ula --step 0.2 | vr-fit -f 'f=x1^2+x2^2' | vr-cv >adjusted
    vr-report -q -F csv adjusted >report
    agrees report f 2.59796 1e-5 # by quadrature; the target's is 2.5
    vr-report adjusted | grep -q '^Warning: unadjusted chain: the interval is for its own mean, biased by the step\.$'
    vr-report adjusted | grep -q '^Method: martingale'
}

@test "decreasing steps are weighted" {
    vr-sample -t mixture -s ula --step 2 --step-decay 0.3333 --chains 50 -b | each_alone -m martingale -k 3 -f 'f=x1+x2' >report
    holds 'gain > 3100 / 4' "gain=$(gain f <report)"
    unbiased f 0 <report
}

@test "the per-step forms gain with many paths, and warn with few" {
    paths() { vr-sample -t mixture -s ula --step 0.5 --step-decay 0.3333 -n 50 -w 0 -b "$@"; }
    paths --chains 1000 >others
    for case in "direct 3.3" "qbar 44"; do
        paths --chains 500 --seed 2 | vr-fit -m martingale -p "form=${case% *}" -f 'f=x1+x2' --coef-only >fit 2>said
        [ ! -s said ]
        holds 'gain > theirs / 2' "theirs=${case#* }" "gain=$(vr-cv -q -c fit others | vr-report -q --replicates -F csv | values vrf)"
        paths --chains 20 | vr-fit -m martingale -p "form=${case% *}" --coef-only 2>said >fit
        grep -q 'only 20 paths, too few for it to help' said
    done
    paths --chains 2 -n 60 >longer
    refused 1 'each of 50 steps' vr-cv -c fit longer
}

@test "on Metropolis chains both forms are unbiased, and gain about what a prototype did" {
    for case in "mala 1 27 6.4 20" "rwm 2 2.5 1.5 40"; do
        read -r sampler step henderson direct lags <<<"$case"
        vr-sample -t mixture -s "$sampler" --step "$step" --chains 100 -b >chains
        each_alone -m martingale -f 'f=x1+x2,s=x1^2' <chains >report
        holds 'gain > theirs / 2' "gain=$(gain f <report)" "theirs=$henderson"
        unbiased s 1.25 <report
        each_alone -m martingale -p form=direct -p "lags=$lags" -f 'f=x1+x2,s=x1^2' <chains >report
        holds 'gain > theirs / 2' "gain=$(gain f <report)" "theirs=$direct"
        unbiased s 1.25 <report
    done
}

@test "a chain that lacks what the method needs is refused, with what would work" {
    ula --emit grad >no-noise
    refused 1 'no-noise: .*needs the noise.*-m stein works' vr-fit -m martingale no-noise
    ula | vr-cat --thin 2 >thinned
    refused 1 'thinned; -m stein works' vr-fit -m martingale thinned
    ula | awk '/^[#x]/ || NR % 2' >secretly
    refused 1 'row 1: the next row does not follow.*thinned' vr-fit -m martingale secretly
    ula | sed 's/^# sampler: ula/# sampler: gibbs/' >unknown
    refused 1 'sampler is gibbs; -m stein works' vr-fit -m martingale unknown
    { ula && ula --step 0.1; } >two-steps
    refused 1 'theirs differ; give --per-chain' vr-fit -m martingale two-steps
    near "$(vr-fit -m martingale --per-chain two-steps | vr-cv | values x1 | largest_gap 0)" 0 1e-10
}

@test "coefficients applied to a chain of another step use that chain's step" {
    vr-sample -t mixture -s ula --step 0.1 --seed 2 | vr-fit -m martingale -f 'f=x1^2+x2^2' --coef-only >fit
    vr-sample -t mixture -s ula --step 0.2 | vr-cv -c fit | vr-report -q -F csv >report
    agrees report f 2.59796 1e-5
}
