#!/usr/bin/env bash
# slurm.sh DATA SHARDS DRAWS: a logistic regression, sampled and fitted in shards by Slurm job arrays.
# It works in the current folder, which every node must see, and writes the report as CSV.
set -euo pipefail
export data=$1 shards=$2 draws=$3

# once COMMAND [OPTION]...: queue a job, to start when the one before has succeeded.
once() {
    job=$(sbatch --parsable --kill-on-invalid-dep=yes ${job:+"--dependency=afterok:$job"} "${@:2}" <<END
#!/usr/bin/env bash
set -euo pipefail
i=\${SLURM_ARRAY_TASK_ID:-}
$1
END
    )
    job=${job%%;*}
}

each_shard() {
    once "$1" --array="1-$shards"
}

# shellcheck disable=SC2016
{
    each_shard 'vr-sample -t logistic -D "$data" -n "$draws" --seed $i -b -o $i.chain'
    once 'vr-fit --coef-only -m stein -k 2 -o plan.csv 1.chain'
    each_shard 'vr-fit --partial -c plan.csv --shard $i/$shards -o $i.sums $i.chain'
    once 'vr-fit --merge -o merged.csv ./*.sums'
    each_shard 'vr-cv -c merged.csv $i.chain | vr-report --partial -o $i.summary'
    once 'vr-report --merge -F csv -o report.csv ./*.summary' --wait
}
cat report.csv
