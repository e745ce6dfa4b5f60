#!/usr/bin/env bats
# Small files, each with one trait that is easy to read wrongly. The truth comes from awk.
load helpers
load reading

MISREAD=$DATA/misread

# raw_mean FILE COLUMN [WEIGHT] [CONDITION]: over the lines that start with a number.
raw_mean() {
    awk -F '[,\t]| +' "/^-?[0-9]/ && (${4:-1}) { w = ${3:-1}; sum += w * \$$2; total += w }
        END { printf \"%.15g\n\", sum / total }" "$1"
}

returns() { vr-sample -t volatility -n 1 -w 5 --step 0.01 --emit none -D "$@"; }

@test "CosmoSIS keeps its names and weights" {
    file=$MISREAD/cosmosis_weight.txt
    near "$(estimate params--a "$file")" "$(raw_mean "$file" 1 \$3)" 1e-12
    near "$(estimate params--a "$file")" 1.87 0.005
}

@test "CosmoSIS keeps its walkers apart" {
    file=$MISREAD/cosmosis_emcee.txt
    [[ $(names "$file") == 'params--a params--b post lp__' && $(chains "$file") == 4 ]]
    near "$(vr-report -q -F csv --per-chain "$file" | values estimate params--a | sed -n 2p)" \
        "$(raw_mean "$file" 1 1 'n++ % 4 == 1')" 1e-12
}

@test "log weights are warned of, and the warning's advice weighs the rows" {
    file=$MISREAD/log_weight.csv
    [[ $(remarks "$file") == *"warning: 'log_weight' is taken for a variable"*'--weights log' ]]
    near "$(estimate a --weights log "$file")" "$(raw_mean "$file" 1 "exp(\$2)")" 1e-12
}

@test "a first column that adds up to 1 is warned of" {
    file=$MISREAD/multinest_root.txt
    [[ $(remarks "$file") == *'warning: '*'may hold weights'*'--from nested'* ]]
    for format in nested getdist; do
        near "$(estimate x1 --from $format "$file")" "$(raw_mean "$file" 3 \$1)" 1e-12
    done
}

@test "a last number that was cut short is no draw" {
    file=$MISREAD/cut_last_number.log
    [[ $(remarks "$file") == *':61: the last row has no line end'*'left out' ]]
    near "$(estimate height "$file")" "$(raw_mean "$file" 3 1 'NR < 61')" 1e-9
}

@test "rows that a resumed run replaced are left out" {
    file=$MISREAD/resumed.log
    [[ $(remarks "$file") == *resumed* && $(rows "$file") == 60 && $(chains "$file") == 1 ]]
    near "$(estimate mu "$file")" "$(raw_mean <(tac "$file") 5 1 "!seen[\$1]++")" 1e-12
}

@test "rows that are marked as warm-up are left out" {
    file=$MISREAD/warmup_column.csv
    [[ $(remarks "$file") == *'left out 60 rows'* && $(names "$file") == 'mu lp__' ]]
    near "$(estimate mu "$file")" "$(raw_mean "$file" 4 1 "\$3 == 0")" 1e-12
}

@test "chains side by side are warned of, and the warning's advice stacks them" {
    file=$MISREAD/wide_chains.csv
    [[ $(remarks "$file") == *'warning: '*'--layout draw,chain,variable'*as_draws_df* ]]
    vr-cat -q --layout draw,chain,variable "$file" >stacked
    [[ $(names stacked) == mu && $(chains stacked) == 2 ]]
    holds 'rhat > 1.5' "rhat=$(vr-report -q -F csv stacked | values rhat mu)"
}

@test "a total is no case; semicolons and dotted dates change nothing" {
    refused 1 "row 21, labelled 'Total'" returns "$MISREAD/returns_total.csv"
    sed '$d' "$MISREAD/returns_total.csv" >plain.csv
    returns plain.csv >expected
    grep -q ',h20,lp__' expected
    returns "$MISREAD/returns_semicolon.csv" | cmp - expected
    returns "$MISREAD/returns_dotdate.csv" -p response=return | cmp - expected
}

@test "JAGS's chain 0 has its own index, and stays out of the others" {
    folder=$MISREAD/jags_pd
    [[ $(remarks "$folder"/CODAchain*.txt) == *'CODAchain0.txt is left out'* ]]
    [[ $(names "$folder"/CODAchain*.txt) == 'mu deviance' && $(chains "$folder"/CODA*) == 2 ]]
    near "$(estimate pD "$folder/CODAchain0.txt")" "$(raw_mean "$folder/CODAchain0.txt" 2)" 1e-12
}

@test "a CODA name may hold a blank" {
    file=$MISREAD/coda_space/CODAchain1.txt
    near "$(estimate 'b[2, 1]' "$file")" "$(raw_mean "$file" 2 1 'NR > 30')" 1e-12
}

@test "a Stan variable may be called grad_rate" {
    [[ $(names "$MISREAD/stan_grad_name.csv") == 'rate grad_rate lp__' ]]
}

@test "a separator may be doubled in every row" {
    file=$MISREAD/gphocs_gap.log
    near "$(estimate FullLnL "$file")" "$(raw_mean "$file" 5)" 1e-12
}

@test "every form of the report says that the chains differ in length" {
    for options in '' --per-chain --posterior '-F csv' '-F json' '-F html'; do
        # shellcheck disable=SC2086
        [[ $(vr-report $options "$MISREAD/unequal.csv" 2>&1) == *'40 and 20 draws'* ]]
    done
}

@test "an R data file is named for what it is" {
    refused 1 'R data file.*write.csv' vr-report "$MISREAD/draws.rds"
}

@test "Cobaya's prior may be a list" {
    [[ $(line bounds "$MISREAD/cobaya_list/list.1.txt") == a:-2.6:10,b:-30:30 ]]
}

@test "ArviZ's row labels give the chains" {
    file=$MISREAD/arviz_row_labels.csv
    [[ $(names "$file") == 'v0 v1' && $(chains "$file") == $(grep -c ', 0)' "$file") ]]
    near "$(estimate v1 "$file")" "$(awk -F, 'NR > 1 { print $NF }' "$file" | mean_of)" 1e-12
}
