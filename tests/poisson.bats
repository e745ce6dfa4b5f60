#!/usr/bin/env bats
# Poisson-equation controls. A gain from 100 replicates is known to about 20%.
load helpers
load replicates

walk() {
    vr-sample -s rwm --emit prop "$@"
}

# As a user's own sampler would write it: no # lines, and no gradient.
bare() {
    grep -v '^#' | vr-cat --state x1,x2 --has prop
}

@test "the paper's form is within a factor of 2 of its Table 2" {
    not_sanitized
    walk -t gaussian -d 10 --step 0.56644 --chains 100 -b | each_alone -m poisson -p form=paper -f x1 >report
    holds 'gain > 173 / 2 && gain < 173 * 2' "gain=$(gain x1 <report)"
    vr-sample -t gaussian -d 10 --chains 100 --emit grad,prop -b | each_alone -m poisson -p form=paper -f x1 >report
    holds 'gain > 81 / 2 && gain < 81 * 2' "gain=$(gain x1 <report)"
}

@test "refitting the paper's function pays on MALA" {
    vr-sample -t gaussian -d 10 --step 1.29 >chain
    for refit in 0 1; do
        vr-fit -m poisson -p form=paper -p refit=$refit -f x1 chain | vr-cv | vr-report -q -F csv >report$refit
        agrees report$refit x1 0
    done
    holds 'refitted > 5 * tabled' "refitted=$(values vrf <report1)" "tabled=$(values vrf <report0)"
}

@test "the default gains 2,000 on a normal target in 10 dimensions, and covers" {
    not_sanitized
    walk -t gaussian -d 10 --step 0.56644 --chains 200 -b | each_alone -m poisson -f x1 >report
    holds 'gain >= 2000 && cover >= 0.92' "gain=$(gain x1 <report)" "cover=$(coverage x1 0 <report)"
}

@test "the default gains 200 on Pima without gradients, and covers" {
    not_sanitized
    walk -t logistic -D "$DATA/pima.csv" --chains 100 -b | each_alone -m poisson >report
    for name in intercept npreg glu bp skin bmi ped age; do
        echo "$(gain $name <report) $(coverage $name "$(posterior_mean pima $name)" <report)"
    done >results
    holds 'gain >= 200 && cover >= 0.92' "gain=$(awk '{ s += log($1) } END { print exp(s / NR) }' results)" \
        "cover=$(awk '{ s += $2 } END { print s / NR }' results)"
}

@test "every column has mean zero, whatever the centre, covariance and sampler" {
    printf '4,1.5,0\n1.5,1,0.2\n0,0.2,0.25\n' >cov.csv
    for sampler in rwm mala; do
        vr-sample -t mixture -p cov=cov.csv -p shift=1,0.3,0 -s $sampler --precondition laplace -n 2000 --seed 2 |
            vr-fit -m poisson -p centre=0.5,-0.2,0.1 --folds 1 -f 'f=x1*x2' --coef-only >fit
        vr-sample -t mixture -p cov=cov.csv -p shift=1,0.3,0 -s $sampler --precondition laplace -n 50000 -b >chain
        count=$(awk -F, '/^f,all/ { print NF - 2 }' fit)
        [ "$count" -eq 18 ]
        for column in $(seq "$count"); do
            awk -F, -v OFS=, -v k="$column" '/^f,all/ { for (i = 3; i <= NF; i++) $i = i == k + 2 ? 1e6 : 0 } 1' fit >single
            vr-cv -c single chain | vr-report -q -F csv >report
            agrees report f 0
        done
    done
}

@test "second moments, indicators and products gain, and are right" {
    walk -t gaussian -d 3 --chains 60 -b | each_alone -m poisson -f 's=x1^2,p=x1>1,c=x1*x2' >report
    unbiased s 1 <report
    unbiased p 0.15865525393145707 <report
    unbiased c 0 <report
    holds 's > 50 && p > 3 && c > 50' "s=$(gain s <report)" "p=$(gain p <report)" "c=$(gain c <report)"
}

@test "it is finite and right in 100 dimensions, and on the volatility model" {
    for form in five paper; do
        walk -t gaussian -d 100 --step 0.056644 -w 5000 -b | vr-fit -m poisson -p form=$form -f x1 | vr-cv | vr-report -q -F csv >report
        agrees report x1 0
    done
    vr-sample -t volatility -n 3000 -b | vr-fit -m poisson | vr-cv | vr-report -q -F csv >report
    [ "$(values se <report | grep -c '^[0-9]')" -eq 53 ]
}

@test "a user's own sampler is declared by vr-cat and -p" {
    printf '2,0.6\n0.6,1\n' >cov.csv
    walk -t gaussian -p cov=cov.csv -p mean=3,-1 --step 2.5 --precondition laplace | bare >chain
    vr-fit -m poisson -p step=2.5 -p cov=cov.csv chain | vr-cv | vr-report -q -F csv >report
    agrees report x1 3
    holds 'vrf > 1000' "vrf=$(values vrf x1 <report)"
    printf '5,1.5\n1.5,2.5\n' >whole.csv
    vr-fit -m poisson -p cov=whole.csv chain | vr-cv | vr-report -q -F csv >report
    agrees report x2 -1
    holds 'vrf > 100' "vrf=$(values vrf x2 <report)"
    refused 1 'give -p step=H' vr-fit -m poisson chain
    refused 1 'times as large' vr-fit -m poisson -p step=2 -p cov=cov.csv chain
    refused 1 'in shape' vr-fit -m poisson -p step=3.75 chain
}

@test "thinned, adapting, mislabelled and stuck chains are refused with the cause" {
    walk -t gaussian --step 2 | awk '/^[#x]/ || NR % 3 == 0' >thinned
    refused 1 'row [0-9]+: .*thinned' vr-fit -m poisson thinned

    awk 'BEGIN {
        srand(1); print "x1,prop_x1,accept_stat__"
        for (i = 0; i < 5000; i++) {
            y = x + (i < 1000 ? 0.5 + i / 666 : 2) * sqrt(-2 * log(1 - rand())) * cos(6.283185307179586 * rand())
            a = y * y < x * x ? 1 : exp((x * x - y * y) / 2)
            printf "%.17g,%.17g,%.17g\n", x, y, a
            if (rand() < a) x = y
        } }' | vr-cat --state x1 --has prop >adapting
    refused 1 'still adapting' vr-fit -m poisson -p step=4 adapting
    vr-cat --burn 1000 adapting | vr-fit -m poisson -p step=4 | vr-cv | vr-report -q -F csv >report
    agrees report x1 0

    vr-sample -t gaussian --step 1 --emit grad,prop | bare >mala
    refused 1 'do not match the stated sampler' vr-fit -m poisson -p step=1 mala
    walk -t gaussian --step 2 --emit noise,prop >noisy
    refused 1 'does not match the stated step' vr-fit -m poisson -p step=2.2 noisy

    walk -q -t gaussian -d 5 --step 1e4 -n 200 >stuck
    refused 1 'never moved' vr-fit -m poisson stuck
    vr-sample -t gaussian --emit grad >no-proposals
    refused 1 'each proposal.*-m stein works' vr-fit -m poisson no-proposals
}
