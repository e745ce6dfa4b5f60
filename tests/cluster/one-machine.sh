#!/usr/bin/env bash
# one-machine.sh DATA SHARDS DRAWS: the report that the recipes beside this one must match.
set -euo pipefail
sample=(vr-sample -t logistic -D "$1" -n "$3")

for seed in $(seq "$2"); do
    "${sample[@]}" --seed "$seed"
done | vr-fit -c <("${sample[@]}" --seed 1 | vr-fit --coef-only -m stein -k 2) | vr-cv | vr-report -F csv
