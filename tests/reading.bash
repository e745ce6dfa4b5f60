# Questions to ask of any file of draws. Each takes the reading options of vr-cat, and files.

mean_of() { awk '{ sum += $1 } END { printf "%.15g\n", sum / NR }'; }
estimate() { vr-cat -q "${@:2}" | vr-report -q -F csv | values estimate "$1"; }
names() { vr-cat -q "$@" | vr-report -q -F csv | values name | paste -sd ' '; }
rows() { vr-cat -q "$@" | grep -vc '^#' | awk '{ print $1 - 1 }'; }
chains() { vr-cat -q "$@" | vr-report -q -F json | jq .chains; }
header() { vr-cat -q "$@" | awk '!/^#/ && !seen++'; }
line() { vr-cat -q "${@:2}" | sed -n "s/^# $1: //p"; }

# All that is said about how the files were read.
remarks() { vr-cat "$@" 2>&1 | awk '/^vr-cat: /'; }
