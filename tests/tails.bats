#!/usr/bin/env bats
# The warning of a tail too heavy for a mean or a variance.
load helpers

# heavy [OPTION]... < CHAIN: the integrands that are warned of.
heavy() {
    vr-report -F json "$@" | jq -r '.warnings[]' | sed -n 's/^the tails of \(.*\) look too heavy.*/\1/p'
}

normals() {
    vr-sample -t gaussian -d 4 -s iid --emit grad "$@"
}

# From normals: Student's t with 2 and 3 degrees of freedom, and a coordinate of a funnel.
T2='x1/sqrt((x2^2+x3^2)/2)' T3='x1/sqrt((x2^2+x3^2+x4^2)/3)' FUNNEL='x1*exp(0.75*x2)'

@test "tails with no mean or no variance are warned of" {
    normals -n 20000 >chain
    for formula in x1/x2 'abs(x1/x2)' '-abs(x1/x2)' 1/x1 "$T2"; do
        [[ $(heavy -f "x1,f=$formula" <chain) == f ]]
    done
}

@test "long tails that have a variance, counts and rare events are not" {
    for n in 1000 20000; do
        normals -n $n >chain
        for formula in "$T3" "abs($T3)" "$FUNNEL" "($FUNNEL)^2" 'exp(1.5*x1)' x1^3 x1^4 'x1>2' \
            'max(x1-1.7,0)' 'rint(exp(x1-2))' 'x1+100*(abs(x2)>2.3)*sign(x2)'; do
            vr-report -F json -f "f=$formula" chain | jq -e '.warnings | map(test("too heavy")) | any | not'
        done
    done
}

# warned FREEDOM: how many of 40 random walks on Student's t are warned of.
warned() {
    for seed in {1..40}; do
        vr-sample -q --logp "-($1+1)/2*log(1+x1^2/$1)" -d 1 -s rwm --emit none --seed "$seed" -b | heavy -f x1
    done | wc -l
}

@test "a random walk is mostly warned of on a Cauchy, and not for its excursions on a t(3)" {
    not_sanitized
    # Rates of 0.8 and 0.01 put these counts beyond their limits once in 1,000.
    holds 'cauchy >= 24 && student <= 3' "cauchy=$(warned 1)" "student=$(warned 3)"
}

@test "the warning survives adjustment and the merging of shards" {
    for seed in 1 2; do
        normals -n 4000 --seed $seed | vr-fit -k 1 -f x1,f=1/x1 | vr-cv >adjusted
        [[ $(heavy <adjusted) == f ]]
        vr-report --partial --shard $seed/2 adjusted >$seed.summary
    done
    [[ $(heavy --merge 1.summary 2.summary) == f ]]
}

@test "the tails of an importance sampler's proposal are not the target's" {
    normals -n 4000 | vr-cat --select 'x=x1/x2,w=(1+(x1/x2)^2)*exp(-(x1/x2)^2/2)' >proposal
    [[ $(heavy -f x <proposal) == x ]]
    vr-cat --weights importance=w proposal | heavy -f x >said
    [ ! -s said ]
}

@test "kernels claim no precision for what lies beyond a run that stops short" {
    # 1 in 20 runs of 1,000 logistic draws stays within 6.5. The mean of cos(a) is pi / sinh(pi).
    for seed in {1..10}; do
        vr-sample -t uniform -d 1 -s iid -n 1000 --seed "$seed" |
            vr-cat --select 'a=logit(0.0015+0.997*x1), grad_a=1-2*(0.0015+0.997*x1)' | grep -v '^#' |
            vr-fit -q -f 'f=cos(a)' | vr-cv | vr-report -q -F csv >report
        agrees report f 0.27202905
    done
}
