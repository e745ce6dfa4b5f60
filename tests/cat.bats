#!/usr/bin/env bats
load helpers

CHAINS=$BATS_TEST_DIRNAME/data/chains

body() { grep -v '^#' | paste -sd ' '; }
line() { sed -n "s/^# $1: //p"; }

@test "--burn and --thin cut each chain, and thinning multiplies" {
    (echo x && seq 10) >a.csv
    (echo x && seq 11 30) >b.csv
    [[ $(vr-cat --burn 8 a.csv b.csv | values x | xargs) == "9 10 $(seq -s ' ' 19 30)" ]]
    [[ $(vr-cat --burn 50% --thin 4 a.csv b.csv | body) == "x,.chain 6,1 10,1 21,2 25,2 29,2" ]]
    [[ $(vr-cat --thin 2 b.csv | vr-cat --thin 3 | line thin) == 6 ]]
    refused 1 "a.csv: a burn-in of 10 rows leaves nothing" vr-cat --burn 10 a.csv b.csv
    refused 2 "such as 25%" vr-cat --burn 0.25 a.csv
    refused 2 "such as 25%" vr-cat --burn 100% a.csv
}

@test "conversion keeps everything; a change drops coefficients, and is refused once adjusted" {
    vr-sample -t mixture -n 300 --chains 2 | vr-fit -m stein >fitted.csv
    vr-cv fitted.csv >adjusted.csv
    for file in fitted.csv adjusted.csv; do
        vr-cat -b $file | vr-cat --csv | cmp - $file
    done
    for change in '--burn 1' '--thin 2' '--select x1' '--walkers 2'; do
        read -ra options <<<"$change"
        [[ $(vr-cat -q "${options[@]}" fitted.csv | line vr) == "chain 1" ]]
        refused 1 "vr-cv has adjusted this" vr-cat "${options[@]}" adjusted.csv
    done
    head -n -50 fitted.csv >cut.csv
    refused 1 "cut short" vr-cat cut.csv
    [[ $(vr-cat --unfinished cut.csv | line vr) == "chain 1" ]]
    [[ $(vr-cat --unfinished cut.csv | values x1 | wc -l) == 551 ]]
}

@test "--select keeps what it lists and the weights, and takes back what is no longer true" {
    printf '%s\n' a,b,weight__,lp__ 1,2,0.5,-1 3,4,1.5,-2 >w.csv
    [[ $(vr-cat --select 'b,s=a+b' w.csv | body) == "b,s,weight__ 2,3,0.5 4,7,1.5" ]]
    vr-sample -t gaussian -d 2 -n 5 >chain.csv
    [[ $(vr-cat --select 'x*,lp__' chain.csv | grep -E '^# (state|has)') == "# state: x1,x2" ]]
    [[ -z $(vr-cat --select x1,lp__ chain.csv | line state) ]]
    [[ -z $(vr-cat --state 'exp(x*)' chain.csv | grep -E '^# (law|preconditioner)' || true) ]]
    refused 1 "moves of the whole state" vr-cat --select x1,prop_x1 chain.csv
    refused 1 "did you mean 'lp__'" vr-cat --select lp_ w.csv
}

@test "--state declares columns and transforms, and leaves lp__ alone" {
    printf '%s\n' mu,s1,s2,lp__ 5,1,0.5,-1 6,1,0.5,-2 >a.csv
    vr-cat --state 'mu,log(s*)' a.csv >out.csv
    # shellcheck disable=SC2016
    [[ $(line state <out.csv) == 'mu,`unc_log(s1)`,`unc_log(s2)`' && $(line has <out.csv) == unc ]]
    near "$(values 'unc_log(s2)' <out.csv | uniq)" -0.6931471805599453 1e-15
    [[ $(values lp__ <out.csv | xargs) == "-1 -2" ]]
    [[ $(vr-report -q -F csv out.csv | values name | xargs) == "mu s1 s2 lp__" ]]
    [[ $(vr-cat --state 'u=logit(s2)' a.csv | values unc_u | xargs) == "0 0" ]]
    refused 1 "4 coordinates of 3 columns" vr-cat --state '*,log(s1)' a.csv
    refused 1 "row 1: .* is -inf" vr-cat --state 'log(mu-5)' a.csv
}

@test "--lp takes a column, a formula or a file" {
    printf '%s\n' x,logp 1,-4 2,-6 >a.csv
    [[ $(vr-cat --lp logp --state '*' a.csv | grep -v '^# [ve]' | xargs) == "# state: x x,lp__ 1,-4 2,-6" ]]
    [[ $(vr-cat --lp logp/2 --select x a.csv | body) == "x,lp__ 1,-2 2,-3" ]]
    printf '%s\n' -7 -8 >values.txt
    [[ $(vr-cat --lp values.txt a.csv | values lp__ | xargs) == "-7 -8" ]]
    refused 1 "values.txt: it has 2 rows for the 4 draws" vr-cat --lp values.txt a.csv a.csv
    refused 1 "no column and no file" vr-cat --lp missing.npy a.csv
}

@test "emcee's log densities land on their own draws, whatever their shape" {
    od -An -v -j 128 -t f8 -w8 "$CHAINS/log_prob.npy" >flat.txt
    od -An -v -j 128 -t f8 -w64 "$CHAINS/chain.npy" >draws.txt
    awk '{ row[(NR - 1) % 32] = row[(NR - 1) % 32] " " $1 } END { for (i = 0; i < 32; i++) print row[i] }' flat.txt >by_walker.txt
    vr-grad -t logistic -D "$DATA/pima.csv" "$CHAINS/chain.npy" | values lp__ >truth
    is_true() { values lp__ | paste - truth | awk '($1 - $2) ^ 2 > 1e-12 { wrong = 1 } END { exit wrong || NR != 1280 }'; }
    for file in "$CHAINS/log_prob.npy" flat.txt by_walker.txt; do
        vr-cat -q --lp "$file" "$CHAINS/chain.npy" | is_true
    done
    vr-cat -q --walkers 32 --lp flat.txt draws.txt | is_true
    vr-cat -q "$CHAINS"/{log_prob,chain}.npy | is_true
}

@test "values are not joined by place to rows that a chain column has reordered" {
    printf '%s\n' chain,x 1,5 2,6 1,7 2,8 >turns.csv
    refused 1 "not divided into chains as those of turns.csv" vr-cat --lp <(seq 4) turns.csv
    [[ $(vr-cat --lp <(printf '%s\n' chain,v 1,-5 2,-6 1,-7 2,-8) turns.csv | body) == "x,lp__,.chain 5,-5,1 7,-7,1 6,-6,2 8,-8,2" ]]
}

@test "--gradients matches by name, or by place when the counts agree" {
    printf '%s\n' a,b,c 1,2,3 4,5,6 >chain.csv
    printf '%s\n' grad_b,a -2,-1 -5,-4 >named.csv
    printf '%s\n' '-2 -1' '-5 -4' >bare.txt
    [[ $(vr-cat --gradients named.csv chain.csv | body) == "a,b,c,grad_a,grad_b 1,2,3,-1,-2 4,5,6,-4,-5" ]]
    [[ $(vr-cat --gradients bare.txt --state b,a --burn 1 chain.csv | body) == "a,b,c,grad_b,grad_a 4,5,6,-5,-4" ]]
    refused 1 "2 columns do not match the 3 variables" vr-cat --gradients bare.txt chain.csv
    refused 1 "do not match the 2 coordinates" vr-cat --gradients named.csv --state a,c chain.csv
}

@test "--has and --set write the # lines, and nothing is a record until declared" {
    printf '%s\n' male,prop_male 1,2 3,5 >a.csv
    [[ $(vr-report -q -F csv a.csv | values name | xargs) == "male prop_male" ]]
    vr-cat --has prop --set sampler=rwm --set step=0.5 a.csv >out.csv
    [[ $(vr-report -q -F csv out.csv | values name) == male && $(line step <out.csv) == 0.5 ]]
    [[ -z $(vr-cat --set step= out.csv | line step) ]]
    refused 1 "no column starts with 'noise_'" vr-cat --has noise a.csv
    refused 2 "did you mean 'prop'" vr-cat --has porp a.csv
    refused 2 "cannot write the line 'vr'" vr-cat --set 'vr=adjusted 1' a.csv
}

@test "--weights expands counts or declares a kind; unasked, a weight column only warns" {
    printf '%s\n' weight,n,x 0.5,2,7 1.5,1,9 >a.csv
    [[ $(vr-cat -q a.csv | line warning) == *"vr-cat --weights"* ]]
    [[ $(vr-cat --weights counts=n --select x a.csv | body) == "x 7 7 9" ]]
    [[ $(vr-cat --weights importance a.csv | vr-report -q -F csv | values estimate x) == 8.5 ]]
    [[ $(vr-cat --weights none a.csv | body) == "n,x 2,7 1,9" ]]
    refused 1 "0.5 cannot be a repeat count" vr-cat --weights counts a.csv
    refused 2 "did you mean 'counts'" vr-cat --weights count a.csv
}

@test "--from overrules detection, and files of different models do not join" {
    [[ $(vr-cat -q --from table "$CHAINS/output_1.csv" | values lp__ | wc -l) == 160 ]]
    [[ $(vr-cat --from getdist <<<'2 0.5 7' | body) == "minuslogpost,x1,lp__ 0.5,7,-0.5 0.5,7,-0.5" ]]
    refused 2 "did you mean 'stan'" vr-cat --from stann "$CHAINS/output_1.csv"
    refused 1 "schools.csv: it lacks the column 'beta.1'" vr-cat "$CHAINS"/{output_1,schools}.csv
}

@test "repeat counts that leave a chain no draws are refused" {
    printf 'chain,weight,x\n1,2,0.5\n2,0,1.5\n' >counts.csv
    refused 1 'counts.csv: every repeat count of chain 2 is 0' vr-cat --weights counts counts.csv
}
