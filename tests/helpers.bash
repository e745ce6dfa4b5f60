# What every suite loads. Each test runs in an empty folder, with the tools on PATH.
bats_require_minimum_version 1.5.0

ROOT=$(cd "$BATS_TEST_DIRNAME/.." && pwd)
export DATA=$ROOT/tests/data
export VR_BUILD=${VR_BUILD:-$ROOT/build}
export VR_SHARED=${VR_SHARED:-$ROOT/../shared}
export PATH=$VR_BUILD/bin:$PATH LC_ALL=C

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
}

need_shared() {
    [[ -d $VR_SHARED/chains ]] || skip "needs the collection of real chains; set VR_SHARED"
}

# For tests that are long, or that measure memory, and so show nothing more under the sanitizers.
not_sanitized() {
    [[ -z ${VR_SANITIZED:-} ]] || skip "not under the sanitizers"
}

# values COLUMN [NAME] < CSV: the column's values, for the rows of that name or for all.
values() {
    awk -v wanted="$1" -v name="${2:-}" '
        function cells(line,    count) {
            for (line = line ","; match(line, /^("([^"]|"")*"|[^,]*),/); line = substr(line, RLENGTH + 1)) {
                cell[++count] = substr(line, 1, RLENGTH - 1)
                if (sub(/^"/, "", cell[count]) && sub(/"$/, "", cell[count]))
                    gsub(/""/, "\"", cell[count])
            }
            return count
        }
        /^#/ { next }
        !column { for (i = cells($0); i > 0; i--) if (cell[i] == wanted) column = i; if (!column) exit; next }
        { cells($0) }
        name == "" || cell[1] == name { print cell[column]; found = 1 }
        END { if (!found) { print "no " wanted " for " name > "/dev/stderr"; exit 1 } }'
}

# holds 'CONDITION' NAME=NUMBER...: an awk condition, with abs(). Anything but a number fails.
holds() {
    local condition=$1 assignment options=()
    shift
    for assignment; do
        if [[ ! ${assignment#*=} =~ ^[-+]?[0-9.]+([eE][-+]?[0-9]+)?$ ]]; then
            echo "not a number: $assignment" >&2
            return 1
        fi
        options+=(-v "$assignment")
    done
    awk "${options[@]}" "function abs(x) { return x < 0 ? -x : x } BEGIN { exit !($condition) }" ||
        { echo "false: $condition, with $*" >&2 && return 1; }
}

# near FOUND EXPECTED TOLERANCE
near() {
    holds 'abs(found - expected) <= tolerance' "found=$1" "expected=$2" "tolerance=$3"
}

# agrees REPORT NAME TRUTH [ITS_ERROR]: within 4 errors, which a sound estimate misses 1 time in 10,000.
agrees() {
    holds 'abs(estimate - truth) <= 4 * sqrt(se^2 + own^2)' "estimate=$(values estimate "$2" <"$1")" \
        "se=$(values se "$2" <"$1")" "truth=$3" "own=${4:-0}"
}

# refused STATUS PATTERN COMMAND...: that status, and one line on standard error that matches.
refused() {
    local expected=$1 pattern=$2 status=0
    shift 2
    "$@" >refused.out 2>refused.err || status=$?
    if ((status != expected)) || (($(wc -l <refused.err) != 1)) || ! grep -Eq -e "$pattern" refused.err; then
        echo "status $status, not $expected with /$pattern/: $(cat refused.err)" >&2
        return 1
    fi
}

# without_lp < CHAIN: with no log density, so that the controls that rest on it stay out of a search.
without_lp() {
    awk -F, '/^#/ { print; next }
        !at { while (++at < NF && $at != "lp__"); }
        { for (i = 1; i <= NF; i++) if (i != at) printf "%s%s", $i, i < NF - (at == NF) ? "," : "\n" }'
}
