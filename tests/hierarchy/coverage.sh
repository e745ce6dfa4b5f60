#!/bin/bash
# coverage.sh RUNS [CASE...]: how often the default pipe's 95% intervals hold the exact means of
# hierarchical models, over that many runs of four chains of 1,000 draws.
set -euo pipefail

HIERARCHY=$(mktemp -d)
trap 'rm -r "$HIERARCHY"' EXIT
# shellcheck source=tests/hierarchy/hierarchy.bash
. "$(dirname "$0")/hierarchy.bash"

runs=$1
shift
(($# > 0)) || set -- weak strong centred nested binary small
prepare "$@"
echo case kind estimates coverage rms_z gain | xargs printf '%-8s %-7s %9s %9s %6s %9s\n'
for case; do
    for seed in $(seq "$runs"); do
        draw "$case" -b --chains 4 -n 1000 --seed "$seed" | vr-fit -q -b -f "$(quantities "$case")" |
            vr-cv -q | vr-report -q -F csv 2>/dev/null
    done | judge "$case" | sed "1d; s/^/$case,/; s/,/ /g" | xargs printf '%-8s %-7s %9s %9s %6s %9s\n'
done
