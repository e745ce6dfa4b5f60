#!/usr/bin/env bats
# Tables whose rows or columns are not all what they seem. Each fault comes in several spellings.
load helpers
load reading

# table HEADER CELLS [ROWS]: with awk's cells for row i, where x and y are like draws of mean 0.
table() {
    awk "BEGIN { OFS = \",\"; print \"$1\"
        for (i = 0; i < ${3:-80}; i++) { x = sin(i * i + 1); y = cos(i * i * i + 1); print $2 } }"
}

# The options that a remark recommends.
advice() { remarks "$@" | sed -n 's/.*vr-cat \(--[a-z]* [^ ,]*\).*/\1/p'; }

@test "weights under any likely name are warned of, with advice that weighs the rows" {
    truth=$(table - 'x, exp(4 * x)' | awk -F, 'NR > 1 { s += $1 * $2; t += $2 } END { print s / t }')
    for column in {Weight,WT,importance.weight,abc_weight,w}':exp(4 * x)' \
        {logWeight,ln_w,log_importance_ratio,weight}':-exp(-2 * x)'; do
        table "a,${column%:*}" "x, ${column#*:}" >t.csv
        read -ra options < <(advice t.csv)
        [[ ${options[0]} == --weights && $(names "${options[@]}" t.csv) == a ]]
        [[ $column != *:exp* ]] || near "$(estimate a "${options[@]}" t.csv)" "$truth" 1e-5
        [[ $column == *:exp* || ${options[1]} == log* ]]
    done
    table a,Freq 'x, 1 + i % 2' >t.csv
    [[ $(advice t.csv) == '--weights counts=Freq' ]]
    table state,a,Weight 'i, x, 1 + y' | tr , '\t' >t.log
    [[ $(advice t.log) == '--weights importance' ]]
}

@test "parameters with such names are left in peace" {
    table 'weight,birth_weight,sigma_w,w[1],w,count' \
        'x, 3 + y, exp(4 * y), exp(3 * x), -exp(-2 * x), 5 + i * i % 7' >t.csv
    [[ -z $(remarks t.csv) ]]
}

@test "marked warm-up is left out of each chain" {
    truth=$(table - x | awk 'NR > 1 && (NR - 2) % 40 >= 15' | mean_of)
    for mark in 'is_warmup:1:0' 'Tune:"True":"False"' 'burn.in:"yes":"no"' 'phase:"Warm-up":"main"'; do
        IFS=: read -r name before after <<<"$mark"
        table "chain,$name,a" "int(i / 40), i % 40 < 15 ? $before : $after, x" | sed 's/^/ /' >t.csv
        near "$(estimate a t.csv)" "$truth" 1e-9
        [[ $(chains t.csv) == 2 && $(names t.csv) == a ]]
    done
}

@test "any other column that sets the first rows apart is warned of" {
    table keep,a '(i >= 30), x' >1.csv
    table chain,part,a 'int(i / 60), (i % 60 < 30 ? "pilot" : "final"), x' 120 >2.csv
    table chain,kept,a 'i % 2, (i >= 60), x' 120 >3.csv
    table iteration,a 'i - 30, x' >4.csv
    for file in ?.csv; do
        [[ $(advice "$file") == '--burn 30' ]]
    done
    table chain,seed,z,a 'int(i / 40), 7 + int(i / 40), (x > 0), y' >t.csv
    [[ -z $(remarks t.csv) ]]
}

@test "negative counters divide chains, and are no variable" {
    for name in iteration draw step ''; do
        table "$name,a" 'i % 40 - 100, x' >t.csv
        [[ $(chains t.csv) == 2 && $(names t.csv) == a ]]
    done
}

@test "a row that sums up the others is refused if labelled so, and otherwise warned of" {
    table id,a,b '"d" i, x, 5 + y' >rows.csv
    read -r sums means < <(awk -F, '{ a += $2; b += $3 } END { printf "%.2f,%.2f %g,%g\n", a, b, a / 80, b / 80 }' rows.csv)
    for label in Total SUM: 'Mean (n=80)'; do
        refused 1 'row 81, labelled' vr-report <(cat rows.csv && echo "$label,1,2")
    done
    [[ $(echo ",$sums" | cat rows.csv - | remarks) == *'warning: '*'row 81 of 81 is the sum'* ]]
    [[ $(printf '%s\n' "m,$means" s,0.7,0.7 | cat rows.csv - | remarks) == *'row 81 of 82 is the mean'* ]]
    [[ $(sed "1a all,$sums" rows.csv | remarks) == *'row 1 of 81 is the sum'* ]]
    [[ $(remarks rows.csv) != *warning* ]]
}

@test "a last number that is cut anywhere is left out or remarked on, in every format" {
    cp "$DATA"/chains/{CODAindex.txt,cosmomc.paramnames} .
    table a,b 'x, 950 + y' >t.csv
    for file in t.csv "$DATA"/chains/{CODAchain1.txt,cosmomc_1.txt,cobaya.1.txt,beast.log,primates.run1.p}; do
        text=$(<"$file")
        number=${text##*[ ,$'\t']}
        name=${file##*/}
        whole=$(rows "$file")
        for kept in 1 2 3; do
            printf %s "${text%"$number"}${number:0:kept}" >"$name"
            [[ $(remarks "$name") == *'has no line end'* ]]
            ((kept > 2 || $(rows "$name") < whole))
        done
        printf %s "$text" >"$name"
        [[ $(rows "$name") == "$whole" ]]
    done
}

@test "a resumed run is one chain, with or without its header again, in any dialect" {
    table state,posterior 'i, x' 50 | tr , '\t' >first.log
    table state,posterior 'i + 30, y' 30 | tr , '\t' >again.log
    truth=$({ sed -n 2,31p first.log && sed 1d again.log; } | cut -f 2 | mean_of)
    for edit in '' 52d 's/\t/;/'; do
        cat first.log again.log | sed "$edit" >t.log
        near "$(estimate posterior t.log)" "$truth" 1e-9
        [[ $(chains t.log) == 1 ]]
    done
    [[ $(head -n 31 first.log | cat - again.log | chains) == 1 ]]
    [[ $(cat first.log again.log | sed 1s/posterior/a/\;52d | tr '\t' , | remarks) == *'warning: '*resumed* ]]
}

@test "chains side by side are stacked where the names leave no doubt, and else warned of" {
    cells='x, 3 + y, 2 * x, 2 * y'
    for names in 1.mu,2.mu,1.tau,2.tau chain:1.mu,chain:2.mu,chain:1.tau,chain:2.tau \
        'mu[chain 0],mu[chain 1],tau[chain 0],tau[chain 1]' mu.1,mu.2,lp__.1,lp__.2; do
        table "$names" "$cells" >t.csv
        near "$(estimate mu t.csv)" "$(sed 1d t.csv | cut -d , -f 1,2 | tr , '\n' | mean_of)" 1e-9
        [[ $(chains t.csv) == 2 ]]
    done
    for names in mu.1,tau.1,mu.2,tau.2 mu,tau,mu.1,tau.1; do
        table $names "$cells" >t.csv
        [[ $(advice t.csv) == '--layout draw' && $(names --layout draw,chain,variable t.csv) == 'mu tau' ]]
    done
    [[ $(table chain1.mu,chain3.mu,a,b "$cells" | remarks) == *'warning: '*'side by side'* ]]
    [[ $(table chain1.mu,chain2.mu 'x, (i < 50 ? y : "NA")' | rows) == 130 ]]
    for names in a.1,a.2,b.1,b.2 m.1.1,m.2.1,m.1.2,m.2.2; do
        [[ -z $(table $names "$cells" | remarks) ]]
    done
}

@test "names in a comment are found among other comments, and below a title" {
    for head in '# a b\n# made today' '# A run\n# a b\n# seed 42' '#a,b\n#thin=1' 'Results\n\n# a b\n# n: 80'; do
        [[ $(table "$head" 'x " " y' | names) == 'a b' ]]
    done
}

@test "a header may lack quotes around its indices, or have commas where the rows have blanks" {
    [[ $(table 'b[1,1],b[2,1,3],c[1]' 'x, y, x' | header) == '"b[1,1]","b[2,1,3]",c[1]' ]]
    [[ $(table a,b 'x " " y' | header) == a,b ]]
}

@test "tables join, with cat or as files, whichever labels each has" {
    table a,b 'x, 5 + y' >plain.csv
    table .chain,b,a 'int(i / 40), 5 + x, y' >chained.csv
    table ,a,b,.chain,.iteration,.draw 'i + 1, y, 5 + x, int(i / 40), i % 40, i' >frame.csv
    truth=$(table - 'x "\n" y' | sed 1d | mean_of)
    for pair in 'plain.csv '{chained,frame}.csv {chained,frame}'.csv plain.csv'; do
        read -ra files <<<"$pair"
        cat "${files[@]}" >joined.csv
        vr-cat -q "${files[@]}" >together.csv
        for file in joined.csv together.csv; do
            near "$(estimate a $file)" "$truth" 1e-9
            [[ $(chains $file) == 3 && $(names $file | wc -w) == 2 ]]
        done
    done
    [[ $(cat <(vr-cat plain.csv) <(vr-cat --select a,b chained.csv) | chains) == 3 ]]
    refused 1 ':82: this line has no numbers' vr-report <(cat plain.csv && table c,d 'x, y')
}

@test "so do files whose header is a comment, and those of MrBayes" {
    { table '# a b' 'x " " 5 + y' && table '# b a' '5 + x " " y'; } >joined.txt
    near "$(estimate a joined.txt)" "$(table - 'x "\n" y' | sed 1d | mean_of)" 1e-9
    [[ $(chains joined.txt) == 2 ]]
    [[ $(table '# a b' 'x " " y "\n# a b"' | chains) == 1 ]]
    cat "$DATA"/chains/primates.run?.p >joined.p
    [[ $(vr-report -q -F csv joined.p) == "$(vr-report -q -F csv "$DATA"/chains/primates.run?.p)" ]]
}

@test "nothing after gzip data is dropped" {
    table a,b 'x, y' | tee t.csv | gzip >t.gz
    [[ $(echo 1,2 | gzip | cat t.gz - | rows) == 81 && $(head -c 500 /dev/zero | cat t.gz - | rows) == 80 ]]
    refused 1 'follow the gzip data' vr-report <(cat t.gz && echo 1,2)
    refused 1 ':82: gzip data follow the text' vr-report <(cat t.csv t.gz)
    refused 1 'gzip twice' vr-report <(gzip <t.gz)
}

@test "a name that a spreadsheet would work out stays text in a CSV report, and others stay the same" {
    table '=1+1,+1,-2,@SUM(A1),-x,a-b,b[1]' 'x, y, x, y, x, y, x' >t.csv
    [[ $(names t.csv) == "'=1+1 '+1 '-2 '@SUM(A1) -x a-b b[1]" ]]
    [[ $(vr-report -q -F csv --posterior t.csv | values name | head -n 1) == "'=1+1" ]]
    [[ $(vr-report -q -F json t.csv | jq -r '.estimates[0].name') == '=1+1' ]]
}
