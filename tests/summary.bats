#!/usr/bin/env bats
# vr-summary, and the table of the posterior that it shares with vr-report --posterior.
load helpers

STAN=("$DATA"/chains/output_?.csv "$DATA"/chains/diagnostic_?.csv)

# figure NAME STATISTIC COLUMN < CSV
figure() {
    grep -e ^name, -e "^$1,$2," | values "$3"
}

# model: a chain of 1,000 variables, in Stan's order. Three are sampled and the rest derived.
model() {
    vr-sample -t gaussian -d 3 -s iid -n 200 --emit grad | awk -F, '
        BEGIN { srand(1) }
        /^#/ { next }
        !row++ { for (j = 1; j <= NF; j++) at[$j] = j }
        {
            for (j = 1; j <= 970; j++) printf "%s,", row == 1 ? "y." j : sprintf("%.4f", rand())
            for (j = 1; j <= 25; j++) printf "%s,", row == 1 ? "unused." j : "NaN"
            print row == 1 ? "zero,twice" : 0 "," 2 * $at["x1"], $0
        }' OFS=,
}

@test "vr-summary gives what the pipe gives, in every format" {
    vr-fit --quantiles=0.025,0.9 -f 'beta*,p=beta.1>-1' "${STAN[@]}" | vr-cv >adjusted
    for format in table csv json; do
        vr-report -q --posterior -F $format adjusted >pipe
        vr-summary -q --quantiles 0.025,0.9 -f 'beta*,p=beta.1>-1' -F $format "${STAN[@]}" | cmp - pipe
    done
    vr-summary -q -F json adjusted | cmp - pipe
    vr-summary --quantiles 0.5,0.9 adjusted | grep -q '^Note: the quantiles that vr-fit was given are 0.025,0.9,'
    run ! grep '^Note' <(vr-summary --quantiles 0.9 adjusted)
    [[ $(jq '[.estimates[].vrf] | max > 100' pipe) == true ]]
}

@test "vr-summary edits a chain as vr-cat does, on any number of threads" {
    vr-sample -t mixture -n 1500 --chains 3 -b >chain
    vr-cat --burn 10% --thin 2 chain | vr-fit --quantiles | vr-cv | vr-report --posterior -F csv >pipe
    vr-summary -j 1 --burn 10% --thin 2 -F csv chain | cmp - pipe
    vr-summary -j 3 --burn 10% --thin 2 -F csv <chain | cmp - pipe
}

@test "a normal's mean, sd and quantiles are within their errors of the truth" {
    vr-sample -t gaussian -d 1 -p mean=3 -n 4000 | vr-summary -F csv >summary.csv
    [[ $(head -1 summary.csv) == name,statistic,estimate,se,lower,upper,plain,plain_se,vrf ]]
    [[ $(values statistic <summary.csv | xargs) == 'mean sd q5 q50 q95' ]]
    for pair in mean=3 sd=1 q5=1.3551463730 q50=3 q95=4.6448536270; do
        holds 'abs(found - truth) <= 4 * se + 1e-9 && se < 0.1' "truth=${pair#*=}" \
            "found=$(figure x1 "${pair%=*}" estimate <summary.csv)" \
            "se=$(figure x1 "${pair%=*}" se <summary.csv)"
    done
}

@test "a run that no control suits gets the plain figures, and one note on what to save" {
    cd "$DATA/chains"
    for case in 'vr-grad CODAchain?.txt' 'gradient chain.npy' '--state draws_df.csv' 'longer primates.run?.p'; do
        # shellcheck disable=SC2086
        set -- $case
        remedy=$1 && shift
        vr-summary -F json "$@" 2>/dev/null >"$BATS_TEST_TMPDIR/summary"
        [[ $(jq '.notes[]' "$BATS_TEST_TMPDIR/summary" | grep -c "to do better, .*$remedy") == 1 ]]
        cmp <(jq -c '.estimates[] | [.name, .statistic, .estimate, .se]' "$BATS_TEST_TMPDIR/summary") \
            <(vr-report -q --posterior -F json "$@" |
                jq -c '.estimates[] | select(.name != "lp__") | [.name, .statistic, .estimate, .se]')
    done
}

@test "wrong gradients give the plain figures and a warning, not a sharp wrong answer" {
    vr-sample -t gaussian -d 1 -n 2000 | vr-cat --select 'x1,grad_x1=1-x1' >chain.csv
    vr-summary -F json chain.csv 2>/dev/null >summary.json
    jq -e '(.warnings | any(test("mean zero"))) and (.estimates | all(.estimate == .plain))' summary.json
}

@test "a table of 1,000 variables has its parameters first, and few remarks" {
    model >chain.csv
    vr-summary chain.csv >table
    [[ $(sed -n '2,/^$/p' table | cut -d' ' -f1 | xargs) == 'zero twice x1 x2 x3' ]]
    [[ $(grep -c '^y\.' table) == 970 && $(grep -c '^name' table) == 2 ]]
    grep -q '^Note: there are no finite values in unused (all 25)\.$' table
    run ! grep -e '^unused' -e 'rounding error' -e 'no variation' table
    (($(sed -n '/^Key:/,$p' table | wc -l) <= 20))
}

# shifted VARIABLES SHIFTED ERRORS: an adjusted stream in which some means moved by so many errors.
shifted() {
    vr-sample -t gaussian -d 1 -s iid -n 400 | vr-cat --select x1 >plain.csv
    values x1 <plain.csv | awk -v count="$1" -v moved="$2" -v errors="$3" \
        -v se="$(vr-report -F csv <plain.csv | values se)" '
        BEGIN {
            print "# vr: adjusted 1"
            for (j = 1; j <= count; j++) print "# integrand: v." j ",,method,0,1,0,0"
            for (j = 1; j <= count; j++) printf "v.%d,plain_v.%d%s", j, j, j < count ? "," : "\n"
        }
        { for (j = 1; j <= count; j++) printf "%.9g,%.9g%s", $1 + (j <= moved) * errors * se, $1, j < count ? "," : "\n" }
        END { print "# end" }' | vr-report -q -F json | jq '.warnings | any(test("plain errors"))'
}

@test "among hundreds of means, one that is 4 errors from its plain value is no alarm" {
    [[ $(shifted 200 1 4.5) == false ]]
    [[ $(shifted 200 2 4.5) == true && $(shifted 200 1 5.5) == true && $(shifted 100 1 4.5) == true ]]
}

@test "each figure is rounded to its own error, within five digits of the sd" {
    vr-sample -t gaussian -d 1 -p mean=3.14159265 -s iid -n 2500 >chain.csv
    # The errors are 0.020, 0.014 and about 0.03.
    vr-report --posterior -f x1 chain.csv | grep -Eq '^x1 +3\.[0-9]{3}( +[0-9]\.[0-9]{2}){4} +0\.0[0-9]{2} '
    vr-summary chain.csv >table
    grep -Eq '^x1 +3\.(1416|14159) .* exact ' table
    [[ $(xargs <table) == *'any number of them for an sd'* ]]
}

@test "vr-summary refuses what makes no sense" {
    refused 2 'quantiles' vr-summary --quantiles=0.5,1.5 "${STAN[@]}"
    refused 2 "did you mean 'budget'" vr-summary -p budgt=1 "${STAN[@]}"
    refused 2 "budget" vr-summary -p budget=soon "${STAN[@]}"
    refused 1 "nothing is named 'gamma'|no column is named 'gamma'" vr-summary -f gamma "${STAN[@]}"
    refused 1 'absent.csv: cannot open' vr-summary absent.csv
}
