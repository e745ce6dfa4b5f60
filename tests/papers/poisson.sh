#!/usr/bin/env bash
# Alexopoulos, Dellaportas and Titsias: Tables 2, 3, 5 and 6, at n = 10,000 (Table 3: 200,000).
# shellcheck source=tests/papers/common.bash
source "$(dirname "$0")/common.bash"
WIDTH=16

# compare LABEL THEIRS OPTION...: both forms on $work/chains.
compare() {
    row "$1" "$2" "$(gain -m poisson -p form=paper "${@:3}" <"$work/chains" | range)" \
        "$(gain -m poisson "${@:3}" <"$work/chains" | range)"
}

# sample SAMPLER DIMENSION OPTION...: a random walk has the paper's step, and MALA is tuned.
sample() {
    local options=(--emit "grad,prop")
    [[ $1 == mala ]] || options=(--emit prop --step "$(awk -v d="$2" 'BEGIN { print 2.38^2 / d }')")
    vr-sample -s "$1" "${options[@]}" --precondition laplace --chains "$RUNS" -b -o "$work/chains" "${@:3}"
}

# An inverse Wishart matrix whose greatest eigenvalue is 25. The paper does not give its own.
covariance() {
    vr-sample -t gaussian -s iid -d "$1" -n $((2 * $1)) --emit none | awk -F, -v d="$1" '
        /^[#x]/ { next }
        { for (i = 1; i <= d; i++) for (j = 1; j <= d; j++) a[i, j] += $i * $j }
        END {
            for (k = 1; k <= d; k++) {
                pivot = a[k, k]; a[k, k] = 1; v[k] = 1
                for (j = 1; j <= d; j++) a[k, j] /= pivot
                for (i = 1; i <= d; i++) if (i != k) {
                    factor = a[i, k]; a[i, k] = 0
                    for (j = 1; j <= d; j++) a[i, j] -= factor * a[k, j]
                }
            }
            for (round = 0; round < 200; round++) {
                for (i = 1; i <= d; i++) { w[i] = 0; for (j = 1; j <= d; j++) w[i] += a[i, j] * v[j] }
                top = 0
                for (i = 1; i <= d; i++) top += w[i]^2
                for (i = 1; i <= d; i++) v[i] = w[i] / sqrt(top)
            }
            for (i = 1; i <= d; i++) for (j = 1; j <= d; j++) printf "%.12g%s", 25 * a[i, j] / sqrt(top), j < d ? "," : "\n"
        }'
}

echo "Poisson controls: plain variance over adjusted variance, $RUNS runs; range(geometric mean)"
row case theirs form=paper default
cases <<'END' | while read -r sampler d theirs; do
rwm 10 173
rwm 2 278
rwm 30 112
rwm 100 27
mala 2 3572
mala 10 81
mala 30 88
mala 100 316
END
    sample "$sampler" "$d" -t gaussian -d "$d" -w 10000
    compare "gaussian $sampler d=$d" "$theirs" -f x1
done

cases <<'END' | while read -r sampler name d theirs; do
rwm ripley 3 27-92
rwm pima 8 84-137
rwm heart 14 17-41
rwm australian 15 26-81
rwm german 25 20-55
mala ripley 3 15-25
mala pima 8 35-52
mala heart 14 8-18
mala australian 15 9-23
mala german 25 11-42
END
    path=$(data "$name") || continue
    sample "$sampler" "$d" -t logistic -D "$path" -w 2000
    compare "$name $sampler" "$theirs"
done
[[ -z $QUICK ]] || exit 0

# These chains are 20 times as long, so there are a fifth as many.
RUNS=$((RUNS / 5))
while read -r d h theirs; do
    covariance "$d" >"$work/covariance.csv"
    sample rwm "$d" -t mixture -p "cov=$work/covariance.csv" -n 200000 -w 10000 \
        -p "shift=$((h / 2))$(printf ',0%.0s' $(seq 2 "$d"))"
    compare "mixture d=$d h=$h" "$theirs" -f x1
done <<'END'
10 2 20.73
10 4 2.39
10 6 1.26
50 2 7.88
50 4 1.35
50 6 1.01
END
