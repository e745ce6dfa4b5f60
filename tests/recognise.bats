#!/usr/bin/env bats
# vr-cv -c, and the merging of shards, know a chain that another program has saved again.
load helpers

# saved DIGITS [FILE]...: as R's write.csv leaves it, rounded and with no # lines.
saved() {
    awk -F, -v OFS=, -v form="%.$1g" '/^#/ { next }
        header++ { for (i = 1; i <= NF; i++) $i = sprintf(form, $i) } 1' "${@:2}"
}

# single FILE: with 24 bits to a value, as float32 has.
single() {
    awk -F, -v OFS=, '/^#/ { next }
        header++ { for (i = 1; i <= NF; i++) if ($i != 0) {
            for (scale = 1; ($i * scale)^2 < 2^46;) scale *= 2
            $i = sprintf("%.17g", sprintf("%.0f", $i * scale) / scale) } } 1' "$1"
}

train() {
    vr-sample -t mixture -d "${1:-3}" -s rwm --emit grad -n 1000 --seed 1 >a
    vr-sample -t mixture -d "${1:-3}" -s rwm --emit grad -n 1500 --seed 2 >b
    vr-fit -k 3 -f x1 --coef-only a b >fit
    vr-cv -c fit a b | values x1 >original
}

# as_original FILE...: each row got its fold. The whole fit would move rows by 0.1 or more.
as_original() {
    vr-cv -c fit "$@" >adjusted
    grep -q '^# fitted-rows: 2500$' adjusted
    values x1 <adjusted | paste - original | awk '($1 - $2)^2 > 1e-6 { exit 1 }'
}

as_new() {
    vr-cv -c "$@" >adjusted
    run ! grep -q '^# fitted-rows' adjusted
}

@test "training chains get their folds when rounded, or with their columns reversed" {
    train
    for digits in 15 10 8 6; do
        as_original <(saved $digits a) <(saved $digits b)
    done
    as_original <(single a) <(single b)
    for file in a b; do
        saved 6 $file | awk -F, '{ for (i = NF; i > 0; i--) printf "%s%s", $i, (i > 1 ? "," : "\n") }' >$file.reversed
    done
    as_original a.reversed b.reversed
}

@test "training chains get their folds when joined, split or in another order" {
    train
    for digits in 17 6; do
        { saved $digits a && saved $digits b | sed 1d; } >joined
        as_original joined
        as_original <(sed 701,\$d joined) <(sed 2,700d joined)
    done
    vr-cv -c fit b a | values x1 >original
    as_original <(saved 8 b) <(saved 8 a)
    # One chain cannot take its folds from two places.
    refused 1 overlap vr-cv -c fit <(saved 8 b && saved 8 a | sed 1d)
}

@test "a fit to rounded chains knows them in full" {
    train
    vr-fit -k 3 -f x1 --coef-only <(saved 6 a) <(saved 6 b) >fit
    as_original a b
}

@test "a part of the training rows is refused, however it was saved" {
    for dimension in 1 3; do
        train $dimension
        for digits in 15 6; do
            refused 1 overlap vr-cv -c fit <(saved $digits b)
            refused 1 overlap vr-cv -c fit <(saved $digits b | sed 2,1000d)
            refused 1 overlap vr-cv -c fit <(saved $digits b | awk 'NR % 5 == 1')
        done
    done
}

@test "so is a part of rows that lie far from 0 for their spread" {
    vr-sample -t gaussian -s rwm --emit grad -n 3000 |
        awk -F, -v OFS=, -v CONVFMT=%.17g '/^-?[0-9]/ { $1 += 1e5; $2 += 1e5 } 1' >far
    vr-fit -k 1 --coef-only far >fit
    refused 1 overlap vr-cv -c fit <(saved 15 far | sed 2,1000d)
}

@test "new chains are not mistaken, though few digits or few values make rows equal" {
    # At four digits, most of the values of one such chain are in the other.
    for digits in 6 4; do
        for seed in 1 2; do
            vr-sample -t mixture -d 1 -s iid --emit grad -n 20000 --seed $seed | saved $digits >$seed.csv
            vr-report --partial --shard $seed/2 $seed.csv >$seed.summary
        done
        vr-fit -k 1 --coef-only 1.csv >fit
        as_new fit 2.csv
        vr-report --merge 1.summary 2.summary
    done
    for seed in 1 2; do
        vr-sample -t gaussian -d 1 -s iid --emit none --seed $seed -n 2000 |
            awk -F, '/^-?[0-9]/ { print int(2 * $1) "," $1 } BEGIN { print "count,z" }' >$seed.csv
    done
    vr-fit -m columns --controls z -f count --coef-only 1.csv >fit
    as_new fit 2.csv
}

@test "coefficients of release 1.0.0 refuse a rounded copy of their chain, and take another" {
    fit=$DATA/released/coefficients-1.mala.stein.csv chain=$DATA/released/chain-1.mala.csv
    for digits in 15 6; do
        refused 1 'rounded copy|overlap' vr-cv -c "$fit" <(saved $digits "$chain")
    done
    vr-sample -t mixture --seed 1 -n 1000 | vr-fit -k 2 --coef-only | grep -v '^# landmarks' >fit
    as_new fit <(vr-sample -t mixture --seed 2 -n 1000)
}

@test "a shard that is a rounded copy of another is refused" {
    train
    saved 17 a | vr-report --partial --shard 1/3 >1.summary
    saved 17 b | vr-report --partial --shard 2/3 >2.summary
    saved 6 a | vr-report --partial --shard 3/3 >3.summary
    refused 1 'shard 3 repeats rows of shard 1' vr-report --merge ./?.summary
}

@test "damaged landmarks are refused" {
    train
    refused 1 'coefficients are damaged' vr-cv -c <(sed '/^# landmarks:/s/,[^,]*$//' fit) a b
}
