#!/usr/bin/env bats
# Files with many derived columns, and the limits that end a search.
load helpers

# widen COUNT < CHAIN: COUNT columns before the chain's own, in turn smooth in its first two columns
# (log_lik.i = i + x1 x2) and noise.
widen() {
    awk -F, -v count="$1" 'BEGIN { srand(1) }
        /^#/ { print; next }
        {
            for (i = 1; i <= count / 2; i++)
                if (headed) printf "%.9g,%d,", i + $1 * $2, rand() < 0.5
                else printf "log_lik.%d,y_rep.%d,", i, i
            headed = 1
            print
        }'
}

report() {
    vr-fit -q "$@" | vr-cv -q | vr-report -q -F csv
}

notes() {
    vr-fit -q --coef-only "$@" | sed -n 's/^# note: //p'
}

@test "the parameters get the same estimates beside many derived columns, which gain too" {
    vr-sample -t logistic -D "$DATA/ripley.csv" -n 500 --emit grad >narrow
    widen 1300 <narrow >wide
    # This budget reaches order 3 for the parameters alone, and would not for all the columns.
    report -p budget=0.01 narrow >alone
    report -p budget=0.01 wide >beside
    diff <(grep -v '^#' alone) <(grep -Ev '^(#|log_lik|y_rep)' beside)
    holds 'gain > 100' "gain=$(values vrf xs <beside)"
    holds 'first > 3 && last > 3' "first=$(values vrf log_lik.1 <beside)" "last=$(values vrf log_lik.650 <beside)"
}

@test "each derived column gets its own coefficients, whatever its group" {
    vr-sample -t gaussian -s iid -n 300 --emit grad | widen 1300 >wide
    report -p budget=0.02 wide >found
    # Order 2 is exact for x1 x2, whose mean is 0.
    awk -F, '/^log_lik/ { seen++; bad += ($2 - substr($1, 9))^2 > 1e-10 } END { exit bad || seen != 650 }' found
}

@test "a parameter on another scale is found from its values" {
    vr-sample -t logistic -D "$DATA/ripley.csv" -n 500 --emit grad |
        awk -F, '/^#/ { print; next } { print $0 "," (headed++ ? exp(-$2) : "log_lik.0") }' >narrow
    widen 600 <narrow >wide
    for file in narrow wide; do
        report -p budget=0.01 -f 'log_lik*' $file | grep '^log_lik.0,' >$file.row
    done
    cmp narrow.row wide.row
}

@test "controls that are made for a group are rebuilt for it, from the compact table" {
    vr-sample -t logistic -D "$DATA/ripley.csv" -s rwm -n 1000 --emit prop | without_lp >narrow
    widen 300 <narrow >wide
    vr-fit -q --coef-only wide >fit
    [ "$(head -n 1 fit)" = '# vr: coefficients 2' ]
    grep -q '^# set[0-9]*.integrands: 301-303$' fit
    vr-cv -q -c fit wide | vr-report -q -F csv >beside
    report wide | cmp - beside
    diff <(report narrow | grep -v '^#') <(grep -Ev '^(#|log_lik|y_rep)' beside)
    refused 1 'damaged.*ranges' vr-cv -c <(sed 's/^xs,controls,.*/xs,controls,1-9999/' fit) wide
    refused 1 "damaged.*'xs,3'" vr-cv -c <(sed '/^xs,3,/d' fit) wide
    refused 1 'in groups' vr-fit --plan fit wide
}

@test "a fit of ordinary size keeps the full table" {
    vr-sample -t gaussian -s iid -n 300 --emit grad | widen 300 | vr-fit -q --coef-only >fit
    [ "$(head -n 1 fit)" = '# vr: coefficients 1' ]
    [ "$(grep -v '^#' fit | awk -F, '{ print NF }' | uniq -c | awk '{ print $1 }')" = $((1 + 302 * 11)) ]
}

@test "the budget is named once, with one that goes further; a search that ends well names nothing" {
    vr-sample -t logistic -D "$DATA/pima.csv" -n 2000 >chain
    notes -p budget=1e-6 chain >said
    [ "$(<said)" = 'the budget ended the search before stein order 2; to go on, give -p budget=1' ]
    [ -z "$(notes -p budget=1 chain)" ]
}

@test "too few distinct rows, and too many coordinates, are named" {
    vr-sample -t gaussian -d 70 -s iid -n 80 --emit grad | notes >said
    [[ $(<said) == '80 distinct rows are too few for stein order 1; draw more, or try '* ]]
    vr-sample -t gaussian -d 13 -s iid -n 300 --emit grad | notes -f 'cos(9*x1)' >said
    grep -q 'kernel with at most 12 coordinates; try -m kernel' said
}

@test "the room for coefficients is named" {
    vr-sample -t gaussian -d 40 -s iid -n 2000 --emit grad | widen 300 >wide
    notes --folds 100 -f 'log_lik*,y_rep*' -p budget=1e-6 wide >said
    grep -q '20 million coefficients ended the search before stein order 2; name fewer' said
}

@test "memory is named" {
    not_sanitized
    vr-sample -t gaussian -d 120 -s iid -n 10000 --emit grad -b >chain
    (ulimit -v 1000000 && notes -j 1 -f 'x1*x2' chain) >said
    grep -q 'memory ended the search before stein order 2; allow more' said
}
