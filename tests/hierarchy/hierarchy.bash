# Drawing from model.c and judging the estimates. All of it works in the folder $HIERARCHY.

# prepare CASE...: build the model, and write each case's data and exact means.
prepare() {
    local here
    here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
    cc -O2 -shared -fPIC -I"$here/../../lib/model" -o "$HIERARCHY/model.so" "$here/model.c" -lm
    (cd "$HIERARCHY" && OPENBLAS_NUM_THREADS=1 /usr/bin/python3 "$here/cases.py" "$@")
}

# draw CASE OPTION...
draw() {
    local case=$HIERARCHY/$1 options
    shift
    read -ra options <"$case.options"
    vr-sample -q -t "$HIERARCHY/model.so" -D "$case.data" "${options[@]}" -s nuts --adapt-delta 0.9 \
        --precondition diagonal -w 300 "$@"
}

# quantities CASE: the list for -f.
quantities() {
    awk -F, '{ print $1 == $4 ? $1 : $1 "=" $4 }' "$HIERARCHY/$1.truth" | paste -sd,
}

# judge CASE < REPORTS: a CSV row for each kind of quantity. The true gain is the plain estimates'
# mean squared error over that of the adjusted ones.
judge() {
    awk -F, -v OFS=, -v CONVFMT=%.3g -v OFMT=%.3g '
        function add(kind, error) {
            count[kind]++
            held[kind] += $4 <= truth[$1] && truth[$1] <= $5
            squares[kind] += (error / $3)^2
            ours[kind] += (error / $7)^2
            plain[kind] += (($6 - truth[$1]) / $7)^2
        }
        NR == FNR { kinds[$1] = $2; truth[$1] = $3; next }
        $1 in truth { add(kinds[$1], $2 - truth[$1]); add("all", $2 - truth[$1]) }
        END {
            print "kind,estimates,coverage,rms_z,gain"
            for (k = split("all groups scales fixed", order, " "); kind = order[k]; k--)
                if (n = count[kind])
                    print kind, n, held[kind] / n, sqrt(squares[kind] / n), plain[kind] / ours[kind]
        }' "$HIERARCHY/$1.truth" -
}
