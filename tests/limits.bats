#!/usr/bin/env bats
# The limits that the manual states: past each, a quick refusal in bounded memory.
load helpers

# bounded COMMAND...: in 1 GB of address space. The time allowed is for a busy machine.
bounded() {
    (ulimit -v 1000000 && OPENBLAS_NUM_THREADS=1 timeout 60 "$@" -j 1)
}

# repeated COUNT TEXT
repeated() {
    head -c "$1" /dev/zero | tr '\0' x | sed "s/x/$2/g"
}

@test "a small .gz that inflates to an endless line" {
    not_sanitized
    head -c 4M /dev/zero | tr '\0' 7 | gzip -1 >part.gz
    for _ in {1..512}; do echo part.gz; done | xargs cat >bomb.gz
    refused 1 "a line is longer than 64 MB" bounded vr-report bomb.gz
    cat <(seq 100000 | gzip) bomb.gz >late.gz
    refused 1 "a line is longer than 64 MB" bounded vr-report late.gz
}

@test "too many columns, comments or repeats" {
    not_sanitized
    head -c 4M /dev/zero | tr '\0' , >commas.csv
    refused 1 "commas.csv:1: more than 1000000 columns" bounded vr-report commas.csv
    seq -s, -f 'v%.0f' 1000001 >wide.csv
    refused 1 "more than 1000000 columns" bounded vr-report wide.csv
    (echo x && head -c 2100000 /dev/zero | tr '\0' '\n' | sed 's/^/#/') >comments.csv
    refused 1 "more than 2000000 comment lines" bounded vr-report comments.csv
    refused 1 "cannot be a repeat count" bounded vr-cat --from getdist <<<'1e15 1 1'
}

@test "a small .npy or binary stream that claims a huge size" {
    not_sanitized
    claim() { printf '\x93NUMPY\x01\x00\x76\x00%-117s\n12345678' "{'descr':'<f8','fortran_order':False,'shape':($1)}"; }
    refused 1 "claims .* GB" bounded vr-report <(claim 4294967296,4294967296,16)
    refused 1 "cut short, with 1 of its 80000000" bounded vr-report <(claim 10000000,8)
    refused 1 "header is damaged" bounded vr-report <(printf '\x93NUMPY\x02\x00\xff\xff\xff\xff')
    refused 1 "impossible size" bounded vr-report <(printf '\x89vr binary 1\n# vr: chain 1\nx\n\0\0\0\0\1\0\0\0')
    printf 'a 1 9000000000000\n' >CODAindex.txt
    refused 1 "promises 9000000000000" bounded vr-report CODAindex.txt <(echo 1 0.5)
}

@test "formulas may nest 200 deep and run to 10,000 characters" {
    printf 'x\n3\n' >x.csv
    [[ $(vr-cat --select "y=$(repeated 200 '(')x$(repeated 200 ')')" x.csv | values y) == 3 ]]
    refused 1 "nest too deeply" vr-cat --select "y=$(repeated 201 '(')x$(repeated 201 ')')" x.csv
    [[ $(vr-cat --select "y=-$(repeated 4999 x+)x" x.csv | values y) == 14994 ]]
    [[ $(vr-cat --select "y=$(repeated 4998 1+)x&&1" x.csv | values y) == 1 ]]
    refused 1 "too long" vr-cat --select "y=$(repeated 5000 x+)x" x.csv
}

# stan COLUMNS ROWS: 37 different rows in turn, so that writing it costs little.
stan() {
    awk -v columns="$1" -v rows="$2" 'BEGIN {
        srand(1)
        printf "# stan_version_major = 2\nlp__,accept_stat__"
        for (j = 1; j <= columns; j++) printf ",theta.%d", j
        for (j = 1; j <= 1000; j++) for (r = 0; r < 37; r++) part[r] = part[r] "," int(rand() * 90 + 10)
        for (r = 0; r < rows; r++) {
            printf "\n-1.5,1"
            for (j = pick = int(rand() * 37); j < pick + columns; j += 1000) printf "%s", part[pick]
        }
        print ""
    }'
}

@test "a Stan file of 50,000 columns takes memory in proportion" {
    not_sanitized
    for columns in 5000 50000; do
        stan $columns 100 >wide.csv
        command time -f %M -o memory.$columns vr-report -q -j 1 -F csv wide.csv >report.csv
    done
    (($(wc -l <report.csv) == 50002))
    near "$(tail -n 2 report.csv | awk -F, '$1 == "theta.50000" { print $2 }')" \
        "$(awk 'NR > 2 { sum += substr($0, length($0) - 1) } END { printf "%.12g", sum / (NR - 2) }' wide.csv)" 1e-9
    holds 'wide <= 12 * narrow' "wide=$(<memory.50000)" "narrow=$(<memory.5000)"
}
