#!/usr/bin/env bats
# The controls for hierarchical posteriors, against means that are known by quadrature.
load helpers
load hierarchy/hierarchy

HIERARCHY=$BATS_FILE_TMPDIR

setup_file() {
    prepare weak centred nested binary
    draw weak -b -n 1500 -o "$HIERARCHY/1.bin"
    draw weak -b -n 1500 --seed 2 -o "$HIERARCHY/2.bin"
}

# fit OPTION...: the quantities of the case "weak".
fit() {
    vr-fit -q -f "$(quantities weak)" "$@"
}

# sound CASE GAIN < REPORT. The errors of one run move together, so their rms is as loose as one z.
sound() {
    judge "$1" >verdict
    holds "z < 3 && gain > $2" "z=$(values rms_z all <verdict)" "gain=$(values gain all <verdict)"
}

@test "the search finds the scales, names them, and gains far more than polynomials do" {
    for case in weak centred nested binary; do
        draw $case -b --chains 2 -n 1000 | vr-fit -q -b -f "$(quantities $case)" | vr-cv -q >adjusted
        vr-report -q -F csv adjusted | sound $case 60
        vr-report adjusted | tr -s '\n ' ' ' >$case
        grep 'controls are built around [a-z_, ]*log_tau' $case
    done
    grep 'around log_tau, which sets the spread' centred
    grep 'around [a-z_, ]*log_omega' nested
}

# An error 1.5 times too small would give an rms z of about 1.2, and a coverage under 0.9.
@test "tailored controls cover the exact means" {
    not_sanitized
    draw weak -b --chains 30 -n 1000 | fit -b -m tailored --per-chain | vr-cv -q |
        vr-report -q --per-chain -F csv | judge weak >verdict
    holds 'coverage > 0.92 && z > 0.5 && z < 1.1' "coverage=$(values coverage all <verdict)" \
        "z=$(values rms_z all <verdict)"
}

@test "their coefficients serve another chain, and the threads change nothing" {
    for method in hubs tailored; do
        fit -m $method --coef-only -j 1 "$HIERARCHY/1.bin" >coefficients
        fit -m $method --coef-only -j 3 "$HIERARCHY/1.bin" | cmp - coefficients
        vr-cv -q -c coefficients "$HIERARCHY/2.bin" | vr-report -q -F csv | sound weak 20
    done
}

@test "shards that follow a search's plan add up to one fit" {
    draw weak -b -n 1000 --seed 3 | fit --coef-only >plan
    grep -q '^# set[0-9]: tailored' plan
    for shard in 1 2; do
        vr-fit -q --partial -c plan --shard $shard/2 -o $shard.sums "$HIERARCHY/$shard.bin"
    done
    vr-fit -q --merge ./*.sums >merged
    vr-fit -q --coef-only -c plan "$HIERARCHY"/[12].bin >single
    for way in merged single; do
        vr-cv -q -c $way "$HIERARCHY"/[12].bin | vr-report -q -F csv >$way.csv
    done
    sound weak 100 <merged.csv
    for name in mu tau b1 b40; do
        near "$(values estimate $name <merged.csv)" "$(values estimate $name <single.csv)" 1e-7
    done
    vr-fit -q -c plan --penalty ridge "$HIERARCHY/1.bin" | vr-cv -q | vr-report -q -F csv | sound weak 0.5
}

@test "weights come from the controls that all integrands share" {
    fit -m tailored "$HIERARCHY/1.bin" | vr-cv -q --weights --csv >weighted
    near "$(paste <(values weight__ <weighted) <(values tau <weighted) | awk '{ sum += $1 * $2 } END { print sum }')" \
        "$(awk -F, '$1 == "tau" { print $3 }' "$HIERARCHY/weak.truth")" 0.002
}

@test "a tailored field sharpens sds and quantiles too" {
    vr-fit -q -m tailored --quantiles -f mu,z1 "$HIERARCHY"/[12].bin | vr-cv -q |
        vr-report -q --posterior -F csv >report
    holds 'least > 10' "least=$(values vrf <report | sort -g | head -1)"
}

@test "what they cannot do is refused, with the remedy" {
    vr-sample -t gaussian -d 8 -n 500 -o normal
    refused 1 'no coordinate governs.*try -m stein' vr-fit -m tailored normal
    refused 1 'no coordinate governs.*try -m stein' vr-fit -m hubs normal
    vr-sample -t gaussian -d 8 -n 20 -o short
    refused 1 'too few to find hubs among 8 coordinates; draw more' vr-fit -m tailored short
    refused 1 'plain least squares; leave out' fit -m tailored --penalty lasso "$HIERARCHY/1.bin"
}

@test "a damaged model is refused" {
    fit -m tailored --coef-only "$HIERARCHY/1.bin" >coefficients
    for damage in 's/^\(# set1.links: [0-9]*\),.*/\1/' 's/^# set1.links: [0-9]*/# set1.links: 2/' \
        's/^# set1.hubs: .*/# set1.hubs: 2,2/' 's/^# set1.unknowns: .*/# set1.unknowns: 7/' \
        's/^\(# set1.held-out: [^,]*\),.*/\1/'; do
        sed "$damage" coefficients >damaged
        refused 1 'damaged|other columns' vr-cv -c damaged "$HIERARCHY/1.bin"
    done
}
