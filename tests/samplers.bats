#!/usr/bin/env bats
# What the name of a chain's sampler tells the tools.
load helpers

# The warnings about a chain of exact draws that bears this sampler's name.
warnings_as() {
    vr-sample -t gaussian -d 1 -s iid -n 2000 | vr-cat --set "sampler=$1" | vr-fit | vr-cv |
        vr-report 2>&1 | { grep -A2 -i warning || true; } | tr -s ' \n' ' '
}

@test "an unknown sampler earns a warning, a biased one another, and a sound one none" {
    [[ $(warnings_as sgld) == *"sampler 'sgld' is unknown"* ]]
    [[ $(warnings_as ula) == *unadjusted* ]]
    for name in iid mala stan emcee metropolis; do
        [[ -z $(warnings_as "$name") ]]
    done
}

@test "a biased or unknown sampler is still warned of beside chains of another" {
    vr-sample -t gaussian -s mala --seed 2 | vr-cat --select x1 -o exact.csv
    for name in ula sgld rwm; do
        vr-sample -t gaussian | vr-cat --select x1 --set sampler=$name -o other.csv
        vr-report exact.csv other.csv | grep -c 'different samplers' >>counts || true
    done
    [[ $(xargs <counts) == '1 1 0' ]]
}
