#!/usr/bin/env bats
# The formats of vr(5), and what becomes of streams that are cut, joined or long.
load helpers

chain() {
    vr-sample -t mixture -n 300 "$@"
}

@test "every stage writes a table between its first and last lines" {
    chain --chains 2 >chain.csv
    vr-fit -k 1 chain.csv >fitted.csv
    vr-fit -k 1 --coef-only chain.csv >coefficients.csv
    vr-cv fitted.csv >adjusted.csv
    for file in chain=601 fitted=601 coefficients=23 adjusted=601; do
        [[ $(tail -n 1 "${file%=*}.csv") == '# end' ]]
        grep -v '^#' "${file%=*}.csv" |
            awk -F, -v rows="${file#*=}" '{ widths += !seen[NF]++ } END { exit widths != 1 || NR != rows }'
    done
    [[ $(head -qn 1 chain.csv coefficients.csv adjusted.csv) == \
        $'# vr: chain 1\n# vr: coefficients 1\n# vr: adjusted 1' ]]
    grep -x 'x1,x2,plain_x1,plain_x2,.chain' adjusted.csv
    cmp <(values x2 <chain.csv) <(values plain_x2 <adjusted.csv)
}

@test "a binary stream has the bytes that the manual gives" {
    {
        printf '\x89vr binary 1\n# vr: chain 1\na,b\n'
        printf '\x02\0\0\0\0\0\0\0'
        printf '\0\0\0\0\0\0\xf0\x3f\0\0\0\0\0\0\x04\xc0'
        printf '\xa2\x07\0\0\0\0\xf8\x7f\0\0\0\0\0\0\xe0\x3f'
        printf '\0\0\0\0\0\0\0\0'
    } >by-hand
    printf '# vr: chain 1\na,b\n1,\n-2.5,0.5\n# end\n' >by-hand.csv
    vr-cat --csv by-hand | cmp - by-hand.csv
    vr-cat -b by-hand.csv | cmp - by-hand
}

@test "a filter writes what it read, unless it is told otherwise" {
    chain -b | vr-fit -k 1 | vr-cv >binary
    [[ $(head -n 1 binary) == $'\x89vr binary 1' ]]
    chain -b | vr-fit -k 1 | vr-cv --csv | cmp - <(chain | vr-fit -k 1 | vr-cv)
    refused 2 conflict vr-cv -b --csv binary
}

@test "a stream that is cut anywhere is an error" {
    chain | vr-fit -k 1 >csv
    chain -b | vr-fit -k 1 >binary
    for file in csv binary; do
        size=$(wc -c <$file)
        for kept in 16 40 1000 $((size / 2)) $((size - 9)) $((size - 8)) $((size - 6)) $((size - 2)); do
            head -c "$kept" $file >part
            refused 1 '^vr-cv: part.*; ' vr-cv part
            [[ ! -s refused.out ]]
        done
    done
}

@test "--unfinished takes the whole rows of a cut stream" {
    chain >whole.csv
    head -n 110 whole.csv | head -c -5 >part.csv
    refused 1 'cut short.*vr-cat --unfinished' vr-report part.csv
    cmp <(vr-cat -q --unfinished part.csv | values x1) <(head -n 109 whole.csv | values x1)
}

@test "streams joined end to end are several chains" {
    for format in --csv -b; do
        chain --seed 1 "$format" --chains 2 >a
        chain --seed 2 "$format" --chains 2 >b
        cat a b | vr-report -qF csv --per-chain -f x1 >joined.csv
        [[ $(values chain <joined.csv) == $'1\n2\n3\n4' ]]
        vr-report -qF csv --per-chain -f x1 a b | cmp - joined.csv
        near "$(values estimate <joined.csv | sed -n 3p)" \
            "$(chain --seed 2 | values x1 | awk '{ sum += $1 } END { printf "%.17g", sum / NR }')" 1e-12
    done
}

@test "a cut stream is not hidden by a whole one after it" {
    for format in --csv -b; do
        chain "$format" >whole
        { head -c -8 whole && cat whole; } >joined
        refused 1 '^vr-report: joined' vr-report joined
    done
    chain >whole
    { head -n 100 whole && cat whole; } >joined
    refused 1 'joined:101: .*cut short' vr-report joined
}

@test "joined fits each adjust their own chain" {
    chain --seed 1 | vr-fit -qk 2 >a.csv
    chain --seed 2 | vr-fit -qk 1 >b.csv
    cmp <(cat a.csv b.csv | vr-cv -q | values x1) <(for file in a b; do vr-cv -q $file.csv | values x1; done)
}

@test "a stream of the wrong kind, of a later version or of other columns is refused" {
    chain >chain.csv
    vr-fit -k 1 --coef-only chain.csv >coefficients.csv
    refused 1 'not a chain; .*vr-cv -c' vr-cv coefficients.csv
    refused 1 "'# vr: coefficients 1' should stand here" vr-cv -c chain.csv chain.csv
    sed '1s/1/2/' chain.csv >later.csv
    refused 1 "format 'chain 2'.*upgrade" vr-report later.csv
    chain -d 3 >wider.csv
    refused 1 "lacks the column 'x3'" vr-report chain.csv wider.csv
}

@test "the memory of vr-fit and vr-cv does not grow with the chain" {
    not_sanitized
    for rows in 500000 2000000; do
        vr-sample -t gaussian -s iid -d 3 -n $rows -b |
            command time -f %M -o fit-$rows vr-fit -j 1 -k 2 |
            command time -f %M -o cv-$rows vr-cv -j 1 >/dev/null
    done
    # The further rows are 84,000 kB, and one column of them is 12,000.
    for tool in fit cv; do
        holds 'long < short + 6000' "short=$(<$tool-500000)" "long=$(<$tool-2000000)"
    done
}

@test "a stream's header is never taken for a title" {
    for name in sep=n '```'; do
        printf 'a,b\n1,\n2,3\n' | vr-cat | sed "s/^a,/$name,/" >stream.csv
        vr-cat stream.csv | cmp - stream.csv
    done
}
