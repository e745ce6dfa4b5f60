# What the experiments share. RUNS sets the replicates; QUICK=1 keeps only the first case of each.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
: "${VR_SHARED:=$here/../../../shared}" "${RUNS:=100}" "${QUICK:=}"
export LC_ALL=C
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# data NAME: the path of a data set, or failure if it is not here.
data() {
    local path
    for path in "$here/../data/$1.csv" "$VR_SHARED/data/$1.csv"; do
        [[ -f $path ]] && echo "$path" && return
    done
    echo "$1 is skipped: set VR_SHARED to the folder with its data" >&2
    return 1
}

# cases < LINES: all of them, or with QUICK the first.
cases() {
    if [[ -n $QUICK ]]; then sed -n 1p; else cat; fi
}

# column_named NAME < CSV
column_named() {
    awk -F, -v wanted="$1" 'NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next } { print $column[wanted] }'
}

# replicates COLUMN < ADJUSTED: that column of vr-report --replicates, a line for each integrand.
replicates() {
    vr-report -q --replicates -F csv | column_named "$1"
}

# gain OPTION... < CHAINS: the variance factor over chains that are each fitted alone.
gain() {
    vr-fit -q --per-chain "$@" | vr-cv -q | replicates vrf
}

# range < NUMBERS: one number, or the least and the greatest with the geometric mean.
range() {
    awk 'function shown(x) { return sprintf(x >= 100 && x < 1e6 ? "%.0f" : "%.3g", x) }
        NR == 1 || $1 < least { least = $1 }
        NR == 1 || $1 > most { most = $1 }
        { logs += log($1) }
        END { print NR == 0 ? "refused" : NR == 1 ? shown(least) : shown(least) "-" shown(most) "(" shown(exp(logs / NR)) ")" }'
}

# row LABEL CELL...
row() {
    printf '%-26s' "$1"
    shift
    printf " %${WIDTH:-10}s" "$@"
    echo
}
