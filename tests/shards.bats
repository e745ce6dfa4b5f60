#!/usr/bin/env bats
load helpers

# draw ROWS...: a shard of each length, 1.csv and on.
draw() {
    local seed=0 rows
    for rows; do
        vr-sample -t logistic -D "$DATA/ripley.csv" -n "$rows" --seed $((++seed)) -o "$seed.csv"
    done
    shards=$#
}

# sum OPTION...: each shard's sums under plan.csv.
sum() {
    local i
    for i in $(seq "$shards"); do
        vr-fit --partial -c plan.csv --shard "$i/$shards" "$@" -o "$i.sums" "$i.csv"
    done
}

# fit_both OPTION...: merged.csv from the shards' sums, and single.csv from their rows.
fit_both() {
    local files
    mapfile -t files < <(seq -f %g.csv "$shards")
    sum "$@"
    vr-fit --merge ./*.sums >merged.csv
    vr-fit --coef-only -c plan.csv "$@" "${files[@]}" >single.csv
}

# same_numbers TOLERANCE A B: cell by cell, relative to the largest number in the row.
same_numbers() {
    awk -F, -v tolerance="$1" '
        NR == FNR { line[++rows] = $0; next }
        { size = 0; for (i = 1; i <= NF; i++) if ($i == $i + 0 && $i ^ 2 > size) size = $i ^ 2 }
        split(line[FNR], cell) != NF { bad = 1 }
        { for (i = 1; i <= NF; i++)
            if ($i == $i + 0 ? ($i - cell[i]) ^ 2 > tolerance ^ 2 * size : $i != cell[i]) {
                print "row " FNR ", cell " i ": " cell[i] " and " $i
                bad = 1
            } }
        END { exit bad || rows == 0 || rows != FNR }' "$2" "$3"
}

# coefficients FOLD < FIT: the rows of the table for the folds that match.
coefficients() {
    grep -E "^[^#][^,]*,($1)," | cut -d, -f1,3-
}

merge_equals_single() {
    same_numbers 1e-9 <(coefficients "$1" <merged.csv) <(coefficients "$1" <single.csv)
}

# same_column COLUMN TOLERANCE A B: of two reports.
same_column() {
    same_numbers "$2" <(values "$1" <"$3") <(values "$1" <"$4")
}

@test "a plan's own chain gets its own fit again" {
    draw 1000
    vr-fit --coef-only -m stein -k 2 1.csv >plan.csv
    vr-fit --coef-only -c plan.csv 1.csv | cmp - plan.csv
    vr-fit -c plan.csv 1.csv | vr-cv | cmp - <(vr-cv -c plan.csv 1.csv)
}

@test "equal shards merge to the single fit, in every fold and in the jackknife" {
    draw 1000 1000 1000
    vr-fit --coef-only -m stein -k 3 -f 'xs,square=ys^2,far=xs+1e5' 2.csv >plan.csv
    fit_both
    merge_equals_single '[0-9]+|all'
    cmp <(grep '^# cell-bounds' merged.csv) <(grep '^# cell-bounds' single.csv)
    same_numbers 1e-6 <(grep '^# integrand' merged.csv | cut -d, -f4) \
        <(grep '^# integrand' single.csv | cut -d, -f4)
    cat 3.sums 1.sums 2.sums | vr-fit --merge | cmp - merged.csv
}

@test "more shards than folds merge to the single fit" {
    draw 300 300 300 300 300 300 300 300 300 300 300 300 300
    vr-fit --coef-only -m stein -k 2 1.csv >plan.csv
    fit_both
    merge_equals_single '[0-9]+|all'
}

@test "unequal shards merge under every criterion and fixed penalty that adds" {
    draw 211 3000 457
    vr-fit --coef-only -m stein -k 2 1.csv >plan.csv
    fit_both --criterion langevin
    merge_equals_single all
    fit_both --criterion td --folds 3
    merge_equals_single all
    fit_both --penalty ridge -p lambda=0.01
    merge_equals_single all
    fit_both --folds 1
    merge_equals_single all
}

@test "mixed families and weighted rows merge" {
    draw 800 800
    for i in 1 2; do
        awk -F, '/^#/ { print; next } { print $0 "," (seen++ ? 1 + seen % 3 : "weight__") }' $i.csv >weighted
        mv weighted $i.csv
    done
    vr-fit --coef-only -m stein,columns -k 1 --controls noise_xs 1.csv >plan.csv
    fit_both
    merge_equals_single '[0-9]+|all'
}

@test "an integrand may be constant or not finite in some shards" {
    draw 500 500
    top=$(values xs <1.csv | sort -g | tail -1)
    other=$(values xs <2.csv | sort -g | tail -1)
    edge=$(awk "BEGIN { printf \"%.17g\", ($top + $other) / 2 }")
    vr-fit --coef-only -m stein -k 1 -f "xs,rare=3+(xs>$edge),spoilt=sqrt($edge-xs),one=1+0*xs" 1.csv >plan.csv
    fit_both
    merge_equals_single '[0-9]+|all'
    [[ $(grep -c '^# integrand: .*,none,' merged.csv) == 2 ]]
}

@test "shards adjusted and summarised apart give the report on them all" {
    draw 4000 4000 4000 4000
    vr-fit --coef-only -m stein -k 2 1.csv >plan.csv
    fit_both
    for i in 1 2 3 4; do
        vr-cv -c merged.csv $i.csv | vr-report --partial >$i.summary
    done
    vr-report --merge -F csv ./*.summary >merged.report
    vr-cv -c single.csv ./?.csv | vr-report -F csv >single.report
    for column in estimate plain sd; do
        same_column $column 1e-12 merged.report single.report
    done
    # An effective size from 4,000 of these rows is good to about 8%, and an error to half that.
    same_column se 0.12 merged.report single.report
    same_column plain_se 0.12 merged.report single.report
    same_column ess_bulk 0.24 merged.report single.report
    same_column rhat 0.003 merged.report single.report
    vr-report --merge ./*.summary | grep '^Gain: 16000 draws'
    vr-report --merge -F html ./*.summary | grep -c '<td>xs</td>'
}

@test "pooled means and spreads are exact with weights, gaps and constants" {
    printf '%s\n' x,gaps,same,steps,weight__ 1,,7,0,1 4,,7,0,2 2,,7,0,1 >1.csv
    printf '%s\n' x,gaps,same,steps,weight__ 9,1,7,1,5 3,,7,1,1 5,4,7,1,3 8,2,7,1,1 >2.csv
    for i in 1 2; do
        vr-report --partial --shard $i/2 $i.csv
    done | vr-report -q --merge -F csv >merged.report
    vr-report -q -F csv 1.csv 2.csv >single.report
    same_column estimate 1e-14 merged.report single.report
    same_column sd 1e-14 merged.report single.report
    [[ $(values se same <merged.report) == NA ]]
}

@test "shards that disagree widen the error, and are warned of" {
    for i in 1 2 3 4; do
        vr-sample -t gaussian -d 1 -p mean=$((i == 3)) -n 2000 --seed $i | vr-report --partial --shard $i/4
    done | vr-report --merge -F json >report.json
    # The standard error of the mean of 0, 0, 1 and 0; each is known to 0.03.
    near "$(jq '.estimates[0].se' report.json)" 0.25 0.04
    jq -r '.warnings[]' report.json | grep 'R-hat is above 1.01 for x1'
}

@test "shards with fits of their own combine, and a stuck one is named" {
    for i in 1 2; do
        vr-sample -t mixture -n 2000 --seed $i | vr-fit -m stein -k 2 | vr-cv | vr-report --partial --shard $i/2
    done | vr-report --merge -F csv >report.csv
    agrees report.csv x1 0

    { echo x; seq 100; } | vr-report --partial --shard 1/2 >1.summary
    { echo x; seq 100 | sed 's/.*/5/'; } | vr-report --partial --shard 2/2 >2.summary
    vr-report --merge ./*.summary | grep 'chain 2 is stuck'
}

@test "sums that are missing, repeated, cut short or from another fit are named" {
    draw 300 300 300
    vr-fit --coef-only -m stein -k 1 1.csv >plan.csv
    sum
    refused 1 'of 3 shards, 2 is missing' vr-fit --merge 1.sums 3.sums
    cp 2.sums copy.sums
    refused 1 'copy.sums: shard 2/3 is repeated: 2.sums' vr-fit --merge {1,2,3}.sums copy.sums
    head -c -200 2.sums >cut.sums
    refused 1 'cut.sums:[0-9]+: .*cut short' vr-fit --merge 1.sums cut.sums 3.sums
    : >empty.sums
    refused 1 'empty.sums' vr-fit --merge 1.sums empty.sums 3.sums
    sed '/^# cell4.sums/s/,[^,]*$//' 2.sums >short.sums
    refused 1 'short.sums: the file is damaged' vr-fit --merge 1.sums short.sums 3.sums

    vr-fit --coef-only -m stein -k 1 2.csv >other.csv
    vr-fit --partial -c other.csv --shard 1/3 1.csv >other.sums
    refused 1 'other.sums: it is from another fit .* plan' vr-fit --merge other.sums 2.sums 3.sums
    vr-fit --partial -c plan.csv --criterion td --shard 3/3 3.csv >td.sums
    refused 1 "td.sums: it is from another fit .* criterion 'td'" vr-fit --merge 1.sums 2.sums td.sums
    refused 1 '1.csv:1: .*sums' vr-fit --merge 1.csv
}

@test "shards that share rows are refused" {
    draw 300 300
    vr-fit --coef-only -m stein -k 1 1.csv >plan.csv
    vr-sample -t logistic -D "$DATA/ripley.csv" -n 500 --seed 1 -o 2.csv
    sum
    refused 1 '2.sums: shard 2 repeats rows of shard 1' vr-fit --merge 1.sums 2.sums
    for i in 1 2; do
        vr-fit -m stein -k 1 1.csv | vr-cv | vr-report --partial --shard $i/2 >$i.summary
    done
    refused 1 '2.summary: shard 2 repeats rows of shard 1' vr-report --merge 1.summary 2.summary
}

@test "summaries that are missing, repeated, cut short or from another fit are named" {
    draw 300 300
    vr-fit --coef-only -m stein -k 1 1.csv >plan.csv
    fit_both
    vr-cv -c merged.csv 1.csv | vr-report --partial >1.summary
    vr-cv -c merged.csv 2.csv | tee 2.adjusted | vr-report --partial >2.summary
    refused 1 'of 2 shards, 1 is missing' vr-report --merge 2.summary
    refused 1 'shard 2/2 is repeated' vr-report --merge 1.summary 2.summary 2.summary
    head -n -2 2.summary >cut.summary
    refused 1 'cut.summary:[0-9]+: .*cut short' vr-report --merge 1.summary cut.summary
    vr-cv -c plan.csv 2.csv | vr-report --partial --shard 2/2 >other.summary
    refused 1 'other.summary: it is from another fit' vr-report --merge 1.summary other.summary
    refused 1 'fitted as shard 2/2' vr-report --partial --shard 1/2 2.adjusted
    refused 2 'give --shard I/N' vr-report --partial 1.csv
}

@test "each shard's gradients are checked" {
    draw 2000 2000
    vr-fit --coef-only -m stein -k 1 1.csv >plan.csv
    sed '/^[a-z]/s/grad_xs,grad_ys/grad_ys,grad_xs/' 2.csv >swapped.csv
    refused 1 'swapped.csv: .*(xs|ys)' vr-fit --partial -c plan.csv --shard 2/2 swapped.csv
    sum
    vr-fit -q --partial --force -c plan.csv --shard 2/2 swapped.csv >2.sums
    vr-fit -q --merge 1.sums 2.sums | grep '^# warning: .*overridden'
}

@test "what cannot be merged is refused, with the remedy" {
    draw 2000
    vr-fit --coef-only -m stein -k 2 1.csv >plan.csv
    partial=(vr-fit --partial --shard 1/2 1.csv)
    refused 2 'coef-only .*-c PLAN' "${partial[@]}" -m stein -k 2
    refused 2 'the plan fixes' "${partial[@]}" -c plan.csv -k 3
    refused 2 'give --criterion variance' "${partial[@]}" -c plan.csv --criterion spectral
    refused 2 'lambda=VALUE' "${partial[@]}" -c plan.csv --penalty lasso
    refused 2 'I from 1 to N' vr-fit --partial --shard 0/2 -c plan.csv 1.csv
    refused 2 'takes its options from the sums' vr-fit --merge -k 2 plan.csv
    refused 2 'means and errors alone' vr-report --merge --cdf 1 plan.csv
    vr-fit --coef-only -m poisson 1.csv >poisson.csv
    refused 1 'poisson.csv: .*fit each shard alone' "${partial[@]}" -c poisson.csv
}
