#!/usr/bin/env bats
# Files that a release wrote must give the same results for ever. A new format version or family
# adds files to data/released; those that are there are never written again.
load helpers

RELEASED=$DATA/released

# same_as NAME < REPORT: the estimates and errors that were recorded for it.
same_as() {
    awk -F, -v file="$1" '
        function differ(a, b) { return !((a - b)^2 <= 1e-16 * b^2 + 1e-26) }
        NR == FNR { if ($1 == file) { estimate[$2] = $3; se[$2] = $4; left++ } next }
        FNR > 1 { left--; seen++; if (!($1 in se) || differ($2, estimate[$1]) || differ($3, se[$1])) { print file, $0; bad = 1 } }
        END { exit bad || left != 0 || !seen }' "$RELEASED/expected.csv" -
}

@test "chain streams, in CSV and binary" {
    for file in "$RELEASED"/chain-1.*; do
        vr-report -q -F csv "$file" | same_as "${file##*/}"
    done
}

@test "coefficients of every family, on the chain that they were fitted to" {
    for file in "$RELEASED"/coefficients-[12].*; do
        IFS=. read -r _ chain _ <<<"${file##*/}"
        vr-cv -q -c "$file" "$RELEASED/chain-1.$chain.csv" | vr-report -q -F csv | same_as "${file##*/}"
    done
    for family in $(vr-fit -h | sed -n '/--method/,/--order/p' | tr -d '\n,' | sed 's/.*any of//; s/-k.*//'); do
        grep -q "^# set[0-9]*: $family\$" "$RELEASED"/coefficients-*
    done
}

@test "streams with coefficients, and adjusted streams" {
    for file in "$RELEASED"/fitted-1.*; do
        vr-cv -q "$file" | vr-report -q -F csv | same_as "${file##*/}"
    done
    for file in "$RELEASED"/adjusted-1.*; do
        vr-report -q -F csv "$file" | same_as "${file##*/}"
    done
}

@test "the sums and summaries of shards" {
    vr-fit -q --merge "$RELEASED/sums-1.csv" >merged
    vr-cv -q -c merged "$RELEASED/chain-1.mala.csv" | vr-report -q -F csv | same_as sums-1.csv
    vr-report -q --merge -F csv "$RELEASED/summary-1.csv" | same_as summary-1.csv
}
