#!/usr/bin/env bash
# one-machine.sh DATA SHARDS DRAWS: the report that the recipes beside this one must match.
set -euo pipefail
for seed in $(seq "$2"); do
    vr-sample -t logistic -D "$1" -n "$3" --seed "$seed"
done | vr-fit -m stein -k 2 | vr-cv | vr-report -F csv
