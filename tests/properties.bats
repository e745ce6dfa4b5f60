#!/usr/bin/env bats
# What must not change a result, tried on chains made from several seeds.
load helpers

SEEDS=(1 2 3)

# A table of awkward names and values, in up to three chains.
awkward_table() {
    awk -v seed="$1" 'BEGIN {
        srand(seed)
        split("0 -0 1e308 -1.7976931348623157e308 4.9406564584124654e-324 2.2250738585072014e-308 " \
              "9007199254740993 0.1 1e23 Inf -Inf NaN", special)
        print "a,\"b,c\",\"say \"\"d\"\"\",θ[1],.chain"
        for (chain = 1; chain <= seed; chain++)
            for (row = int(3000 * rand()); row >= 0; row--)
                printf "%.17g,%.17g,%s,%s,%d\n", rand(), (rand() - 0.5) * 10 ^ int(600 * rand() - 300),
                    special[1 + int(12 * rand())], rand() < 0.1 ? "" : row, chain
    }'
}

as_printf_would() {
    values "$1" | awk '/^$|[IN]/ { print; next } { printf "%.17g\n", $1 }'
}

@test "names and numbers survive any number of trips through both formats" {
    for seed in "${SEEDS[@]}"; do
        awkward_table "$seed" >table.csv
        vr-cat table.csv >stream.csv
        vr-cat -b stream.csv | vr-cat --csv | vr-cat -b | vr-cat --csv | cmp - stream.csv
        for name in a b,c 'say "d"' 'θ[1]'; do
            cmp <(as_printf_would "$name" <table.csv) <(as_printf_would "$name" <stream.csv)
        done
    done
}

# report FORMAT THREADS OPTION... < CHAIN
report() {
    vr-fit -q "$1" -j "$2" "${@:3}" | vr-cv -qj "$2" | vr-report -qj "$2" -F csv
}

@test "neither the threads nor the format changes a bit of the result" {
    for seed in "${SEEDS[@]}"; do
        sample=(vr-sample -t mixture -d 3 -n $((3001 * seed)) --chains 3 --seed "$seed")
        "${sample[@]}" -j 1 >chain.csv
        "${sample[@]}" -j 4 | cmp - chain.csv
        "${sample[@]}" -j 2 -b >binary
        for options in '' '-k 2 --criterion spectral --per-chain'; do
            # shellcheck disable=SC2086
            cmp <(report --csv 1 $options <chain.csv) <(report -b 5 $options <binary | tee report.csv)
            [[ -s report.csv ]]
        done
    done
}

@test "the sizes of the pieces in which input arrives do not change the result" {
    cc -o reblock "$ROOT/tests/examples/reblock.c"
    for seed in "${SEEDS[@]}"; do
        vr-sample -t mixture -n 2500 --seed "$seed" --emit grad >chain.csv
        report -b 2 -k 2 <chain.csv >expected.csv
        dd status=none bs=$((97 * seed)) <chain.csv | report -b 2 -k 2 | cmp - expected.csv
        vr-cat -b chain.csv | ./reblock "$seed" >reblocked
        run -1 cmp reblocked <(vr-cat -b chain.csv)
        dd status=none bs=$((97 * seed)) <reblocked | report -b 2 -k 2 | cmp - expected.csv
    done
}

# The chain of y = A x + c, whose gradient is A^-T times that of x, with x kept as f1 and f2.
# Seed 0 gives the identity.
mapped() {
    grep -v '^#' | awk -F, -v seed="$1" -v OFMT=%.17g -v OFS=, 'BEGIN {
            srand(seed)
            u = 10 ^ (12 * rand() - 6); v = 10 ^ (12 * rand() - 6)
            a = u * (1 + rand()); b = -u * rand(); c = v * rand(); d = v * (1 + rand())
            if (seed == 0) { a = d = 1; b = c = u = v = 0 }
            det = a * d - b * c
            print "f1,f2,y1,y2,grad_y1,grad_y2"
        }
        NR > 1 {
            print $1, $2, a * $1 + b * $2 + 1000 * u, c * $1 + d * $2 - 50 * v,
                (d * $4 - c * $5) / det, (a * $5 - b * $4) / det
        }'
}

@test "an affine map of the state changes no estimate and no error" {
    vr-sample -t mixture -p shift=1,0.5 -n 3000 --emit grad >chain.csv
    for seed in 0 "${SEEDS[@]}"; do
        mapped "$seed" <chain.csv >"chain-$seed.csv"
    done
    for options in '-k 1' '-k 3' '-k 2 --criterion spectral' '-k 2 --criterion langevin'; do
        read -ra words <<<"$options -f f=f1^3+sin(f2)"
        report -b 1 "${words[@]}" <chain-0.csv >expected.csv
        for seed in "${SEEDS[@]}"; do
            report -b 1 "${words[@]}" <"chain-$seed.csv" >found.csv
            for column in estimate se; do
                near "$(values $column <found.csv)" "$(values $column <expected.csv)" 1e-9
            done
        done
    done
}
