#!/usr/bin/env bash
# Runs slurm.sh on a one-node Slurm of its own, and compares the estimates with one machine's.
# The daemons live in a network namespace that has only loopback, which needs root.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
job=("$here/../data/ripley.csv" 4 20000)

if [[ ${1:-} != inside ]]; then
    exec unshare --net --uts "$0" inside
fi
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # Slurm resolves no name while 127.0.0.1 is the only address

scratch=$(mktemp -d)
daemons=()

finish() {
    local status=$?
    ((status == 0)) || tail -n 20 "$scratch"/*.log "$scratch"/work/slurm-*.out >&2 || true
    timeout 10 scancel --user=root || true
    kill "${daemons[@]}" || true
    wait
    rm -rf "$scratch"
}
trap finish EXIT

start() {
    "$@" >"$scratch/$1.log" 2>&1 &
    daemons+=($!)
}

await() {
    for _ in $(seq 60); do
        "$@" && return
        sleep 0.5
    done
    echo "gave up waiting for: $*" >&2
    return 1
}

node_is_idle() {
    [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]
}

chmod 755 "$scratch"
mkdir "$scratch"/{state,spool,work}
export SLURM_CONF=$scratch/slurm.conf
cat >"$SLURM_CONF" <<END
ClusterName=vr
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES
END

mungekey --create --keyfile="$scratch/munge.key"
start munged --foreground --key-file="$scratch/munge.key" --socket="$scratch/munge.socket" \
    --pid-file="$scratch/munged.pid" --seed-file="$scratch/munged.seed"
await test -S "$scratch/munge.socket"
start slurmctld -D
start slurmd -D
await node_is_idle

cd "$scratch/work"
timeout 300 "$here/slurm.sh" "${job[@]}" >found.csv
"$here/one-machine.sh" "${job[@]}" >expected.csv
echo "$(sinfo --version) ran $(find . -name 'slurm-*.out' | wc -l) jobs."
paste -d, <(cut -d, -f1,2 found.csv) <(cut -d, -f2 expected.csv) | awk -F, '
    NR > 1 { print $1 ": " $2 " in shards, " $3 " on one machine"; bad += ($2 - $3) ^ 2 > 1e-18 * $3 ^ 2 }
    END { exit bad || NR < 2 }'
