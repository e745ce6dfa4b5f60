#!/usr/bin/env bash
# parallel.sh DATA SHARDS DRAWS: a logistic regression, sampled and fitted in shards by GNU parallel.
# It works in the current folder, and writes the report as CSV. To spread it over machines that share
# that folder, set PARALLEL='--sshlogin HOST,...'.
set -euo pipefail
export data=$1 shards=$2 draws=$3

each_shard() {
    seq "$shards" | parallel --halt now,fail=1 --workdir . --env data,shards,draws,PARALLEL_SHELL \
        "set -o pipefail; $1"
}

export PARALLEL_SHELL=bash
# shellcheck disable=SC2016
{
    each_shard 'vr-sample -j 1 -t logistic -D "$data" -n "$draws" --seed {} -b -o {}.chain'
    vr-fit --coef-only -m stein -k 2 -o plan.csv 1.chain
    each_shard 'vr-fit -j 1 --partial -c plan.csv --shard {}/"$shards" -o {}.sums {}.chain'
    vr-fit --merge -o merged.csv ./*.sums
    each_shard 'vr-cv -j 1 -c merged.csv {}.chain | vr-report -j 1 --partial -o {}.summary'
    vr-report --merge -F csv ./*.summary
}
