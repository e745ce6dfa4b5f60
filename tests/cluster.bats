#!/usr/bin/env bats
# The recipes of vr-scaling(7), with stand-ins for ssh and sbatch. `make slurm` uses a real Slurm.
load helpers

# recipe SECTION: its commands, as printed.
recipe() {
    sed -n "/^.Ss $1/,/^.Ed/p" "$ROOT/man/vr-scaling.7" | sed '1,/^.Bd/d; $d' |
        sed "s/^\\$ //; s/\\\\(aq/'/g; s/\\\\e/\\\\/g"
}

# Has GNU parallel log in to a machine whose jobs start in another folder, with a fresh environment.
use_remote_node() {
    command -v parallel >/dev/null || skip "needs GNU parallel"
    mkdir home
    cat >login <<END
#!/bin/sh
shift 2
echo >>"$PWD/logins"
cd "$PWD/home" && exec env -i PATH="$PATH" HOME="$PWD/home" SHELL=/bin/sh sh -c "\$*"
END
    chmod +x login
    export PARALLEL_HOME=$PWD PARALLEL="--ssh $PWD/login --sshlogin 2/node"
}

@test "the script for GNU parallel gives on other machines what one machine does" {
    use_remote_node
    "$ROOT/tests/cluster/parallel.sh" "$DATA/ripley.csv" 2 2000 >found.csv
    "$ROOT/tests/cluster/one-machine.sh" "$DATA/ripley.csv" 2 2000 >expected.csv
    near "$(values estimate xs <found.csv)" "$(values estimate xs <expected.csv)" 1e-9
    (($(wc -l <logins) >= 6))
}

@test "the manual's commands for GNU parallel run on other machines, and then those for Slurm" {
    use_remote_node
    cp "$DATA/ripley.csv" .
    bash -euo pipefail <(recipe 'GNU parallel') >by-parallel.txt
    (($(wc -l <logins) >= 12))

    # It runs each job at once, and answers as on a site of several clusters.
    sbatch() {
        local tasks=1
        [[ $* != *--dependency* || $* =~ --dependency=afterok:[0-9]+\  ]] || return 1
        [[ $* != *--array=1-4* ]] || tasks=4
        for task in $(seq $tasks); do SLURM_ARRAY_TASK_ID=$task sh -c "${*: -1}" || return; done
        echo '17;north'
    }
    export -f sbatch
    rm ./*.sums ./*.summary merged.csv
    bash -euo pipefail <(recipe Slurm)
    cmp report.txt by-parallel.txt
}
