#!/usr/bin/env bats
# Tables as people save them: each gives the clean file's result, or a message that names the cause.
# shellcheck disable=SC2016,SC2153
load helpers

clean() { head -n 41 "$DATA/pima.csv"; }
as_chain() { vr-cat -q "$1" | grep -v '^#'; }
as_data() { vr-sample -q -t logistic -D "$1" -p prior-variance=1 -n 2 -w 3 | grep -v '^#'; }

# same_after FILTER...: each leaves the table as it was, as a chain and as data.
same_after() {
    clean >clean.csv
    local chain data filter
    chain=$(as_chain clean.csv) data=$(as_data clean.csv)
    [[ $chain == "$(cat clean.csv)" ]]
    for filter; do
        sh -c "$filter" <clean.csv >variant
        if [[ $(as_chain variant) != "$chain" || $(as_data variant) != "$data" ]]; then
            echo "differs after: $filter" >&2
            return 1
        fi
    done
}

@test "encodings and line ends" {
    same_after 'printf "\357\273\277"; cat' 'iconv -t UTF-16' 'iconv -t UTF-16BE' 'sed "s/$/\r/"' \
        'tr "\n" "\r"' 'head -c -1' 'gzip' 'tr , "\t" | iconv -t UTF-16 | gzip'
    run -0 --separate-stderr vr-cat <(printf 'gr\xf6\xdfe\n1\n2\n')
    # shellcheck disable=SC2154
    [[ $output == *größe* && $stderr == *Latin-1* ]]
}

@test "separators, decimal commas, quotes and padding" {
    same_after 'tr , "\t"' 'tr , " "' 'tr , "|"' 'tr ,. ";,"' 'tr ,. "\t,"' 'sed "s/,/ ,  /g"' \
        'sed "s/[^,]*/\"&\"/g"' 'sed "s/$/,/"' 'sed "s/,/\xc2\xa0,/g"' 'sed "2,\$s/,/D+00,/"'
}

@test "titles, blank rows, comments and text columns" {
    same_after 'printf "Pima women, 1988\n\n"; cat' 'printf "sep=;\n"; tr , ";"' \
        'printf "Exported,2024-01-02\nRows,40\n\n"; cat' 'sed G; echo ,,,,,,,' 'sed "3i # checked"' \
        'echo "\`\`\`"; cat; echo "\`\`\`"' 'sed "1s/^/who,/; 2,\$s/^/\"Doe,\n J\",/"'
}

@test "row names from R and pandas are no variable" {
    clean >clean.csv
    awk '{ print (NR > 1 ? NR - 2 : "") "," $0 }' clean.csv >pandas.csv
    awk '{ print (NR > 1 ? NR - 1 " " : "") $0 }' clean.csv | tr , ' ' >table.txt
    awk '{ print "\"" (NR > 1 ? NR - 1 : "") "\"," $0 }' clean.csv | tr ,. ';,' >csv2.csv
    for file in pandas.csv table.txt csv2.csv; do
        [[ $(as_chain $file | sed 's/,[^,]*$//') == "$(cat clean.csv)" ]]
        [[ $(as_data $file) == "$(as_data clean.csv)" ]]
    done
}

@test "a table without a header loses no row" {
    for text in '1.5,2\n3,4' 'Two columns\n\n1.5,2\n3,4' '# made today: yes\n1.5 2\n3 4'; do
        [[ $(as_chain <(printf '%b\n' "$text") | xargs) == "x1,x2 1.5,2 3,4" ]]
    done
    [[ $(as_chain <(printf 'NA,1\n3,4\n') | xargs) == "x1,x2 ,1 3,4" ]]
    [[ $(as_chain <(printf '# a b\n1 2\n') | xargs) == "a,b 1,2" ]]
}

@test "a response may be spelt in words, or as 1 and 2" {
    clean >clean.csv
    for spelling in No/Yes 1/2 -1/1 FALSE/TRUE neg/pos; do
        sed "s/,0\$/,${spelling%/*}@/; s/,1\$/,${spelling#*/}/; s/@//" clean.csv >spelt.csv
        [[ $(as_data spelt.csv) == "$(as_data clean.csv)" ]]
    done
    sed 's/,0$/,cat/; s/,1$/,dog/' clean.csv >pets.csv
    refused 1 "'cat', which is neither yes nor no; give -p success" as_data pets.csv
}

@test "what is damaged or ambiguous gets its line and cause" {
    while IFS='|' read -r text message; do
        printf '%b\n' "$text" >bad.csv
        refused 1 "bad.csv:$message" vr-cat bad.csv
    done <<'END'
a,b\n1,2\n3\n4,5|3: this row has 1 cells
a,b\n1,2\n3,about 4|3: 'about 4' in column 'b'
a b\n1 x\n3 4\n5 6|2: 'x' in column 'b'
a\nkg\n1\n2|2: 'kg' in column 'a'
a,b\n1,2\n#DIV/0!,4|3: '#DIV/0!'
a,b\n12%,2\n13%,4|2: '12%'
a\tb\n1,234\t2\n5,678\t3|2: the comma in '1,234' may mark decimals or thousands
a;b\n1.250;2\n13.500;3|2: the point in '1.250' may mark
a;b\n1,5;2\n1.234;3|3: '1.234'
a\n1,5\n2,5|2: .*if commas mark decimals
a,b\n1,2\n3,"4|3: a quote .* never closed
a,b\n1,2\n3,\0|3: NUL bytes
a,a\n1,2|1: two columns are named 'a'
Dear reader\nthis is\nno chain|2: no column holds numbers
END
    gzip <"$DATA/pima.csv" | head -c 2000 >cut.gz
    refused 1 "cut.gz: the gzip data is cut short" vr-cat cut.gz
}

@test "vr's own files survive Windows and editors" {
    vr-sample -t mixture -n 200 >chain.csv
    vr-fit --coef-only -m stein chain.csv >coefficients.csv
    vr-cv -c coefficients.csv chain.csv >adjusted.csv
    for filter in 'sed "s/$/\r/"' 'iconv -t UTF-16' 'printf "\357\273\277\n"; sed G' 'head -c -1'; do
        sh -c "$filter" <chain.csv >saved.csv
        vr-cv -c <(sh -c "$filter" <coefficients.csv) saved.csv | cmp - adjusted.csv
    done
}

@test "a data column of nothing but an end-of-file mark is no response" {
    printf '56,\x1a' >data.csv
    refused 1 "the response 'x1' is 56" vr-sample -q -t logistic -D data.csv
}

@test "Latin-1's no-break spaces pad a name as other blanks do" {
    printf 'a\xa0,\xa0b\n1,2\n3,4\n' | vr-cat -q | grep -x a,b
}
