#!/usr/bin/env bats
load helpers

CHAINS=$BATS_TEST_DIRNAME/data/chains

body() { grep -v '^#' | paste -sd ' '; }

@test "a normal's gradient, with coordinates matched by name, by place or by --state" {
    normal=(-t gaussian -d 2 -p 'mean=10,20')
    [[ $(vr-grad "${normal[@]}" <<<$'z,x2,x1\n0,22,11' | body) == "z,x2,x1,lp__,grad_x1,grad_x2 0,22,11,-2.5,-1,-2" ]]
    [[ $(vr-grad "${normal[@]}" <<<$'a,b\n11,22' | body) == "a,b,lp__,grad_a,grad_b 11,22,-2.5,-1,-2" ]]
    [[ $(vr-grad "${normal[@]}" --state c,a <<<$'a,b,c\n22,0,11' | body) == "a,b,c,lp__,grad_c,grad_a 22,0,11,-2.5,-1,-2" ]]
    refused 1 "3 columns do not match the target's 2" vr-grad "${normal[@]}" <<<$'a,b,c\n1,2,3'
    refused 1 "'x2' is coordinate 2 .* stands elsewhere" vr-grad "${normal[@]}" <<<$'x2,b\n1,2'
}

@test "a transform is a coordinate: the gradient is with respect to it" {
    vr-grad --logp '3*x1 - exp(x1)' --state 'u=log(rate)' <<<$'rate\n2' >out.csv
    near "$(values grad_unc_u <out.csv)" 1 1e-7
}

@test "it gives back the sampler's own columns, on any number of threads" {
    vr-sample -t probit -D "$DATA/ripley.csv" -n 2500 --emit grad >chain.csv
    vr-grad -t probit -D "$DATA/ripley.csv" -j 3 chain.csv >again.csv 2>messages
    [[ ! -s messages ]]
    for column in lp__ grad_xs; do
        cmp <(values $column <chain.csv) <(values $column <again.csv)
    done
    vr-grad -t probit -D "$DATA/ripley.csv" -j 1 chain.csv | cmp - again.csv
}

@test "an lp__ of another model is warned of, down to the report; Stan's rounding is not" {
    vr-grad -t logistic -D "$DATA/pima.csv" "$CHAINS/output_1.csv" 2>messages >out.csv
    [[ ! -s messages ]]
    vr-grad -t logistic -D "$DATA/pima.csv" -p prior-variance=1 "$CHAINS/output_1.csv" 2>messages >out.csv
    grep -q "own lp__ differs" messages
    [[ $(vr-report out.csv | tr -s '\n ' ' ') == *"own lp__ differs"* ]]
}

@test "a draw that the target cannot have made is refused" {
    refused 1 "row 2: the target has no finite density" vr-grad --logp 'log(x1) - x1' <<<$'x\n1\n-1'
    refused 1 "row 2: the target has no finite density" vr-grad -t gaussian -d 1 <<<$'x\n1\nNA'
    refused 2 "give one target" vr-grad "$CHAINS/output_1.csv"
}

@test "a chain cannot name a plug-in to be loaded" {
    printf '%s\n' '# vr: chain 1' '# target: ./evil.so' '# data: ./evil.so' x1 1 2 '# end' >chain.csv
    mkfifo evil.so # opening it would block
    timeout 20 vr-grad -t gaussian -d 1 chain.csv | timeout 20 vr-cat | timeout 20 vr-report -q >/dev/null
}

@test "JAGS's Pima run gains a factor of 2,000 at order 2, and is right" {
    need_shared
    vr-grad --state 'beta*' -t logistic -D "$DATA/pima.csv" "$VR_SHARED"/chains/coda/pima_* |
        vr-fit -k 2 -f 'beta*' | vr-cv | vr-report -F csv >report.csv
    local j=0 mean se
    while IFS=, read -r _ _ _ _ _ mean se _; do
        j=$((j + 1))
        holds 'vrf >= 2000' "vrf=$(values vrf "beta[$j]" <report.csv)"
        agrees report.csv "beta[$j]" "$mean" "$se"
    done < <(grep '^pima,logistic,inf,1,' "$DATA/posterior-means.csv")
    ((j == 8))
}
