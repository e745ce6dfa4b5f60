#!/usr/bin/env bash
# Portier and Segers: with m controls growing as n^a, the error falls as n^-1/2 times the residual's
# size, which is 1/m for strata on a smooth integrand and m^-(k+1/2) for Legendre polynomials on one
# whose k-th derivative jumps. The paper has no experiment, so "theirs" is that exponent.
# shellcheck source=tests/papers/common.bash
source "$(dirname "$0")/common.bash"

echo "Least-squares Monte Carlo: exponent of n in the error from n = 1,000 to 27,000, $RUNS runs"
row case theirs ours coverage
cases <<'END' | while read -r method small large formula truth theirs; do
strata 10 30 exp(x1) 1.718281828459045 -0.83
legendre 10 30 abs(x1-0.3) 0.29 -1.00
legendre 10 30 abs(x1-0.3)*(x1-0.3) 0.10533333333333333 -1.33
END
    for size in "1000 $small" "27000 $large"; do
        vr-sample -t uniform -d 1 -s iid -n "${size% *}" --chains "$RUNS" -b |
            vr-fit -q --per-chain --folds 1 -m "$method" -k "${size#* }" -f "f=$formula" | vr-cv |
            vr-report -q --per-chain -F csv
    done | awk -F, -v truth="$truth" '
        $1 == "name" { size++; next }
        { squares[size] += ($2 - truth)^2; covered += $4 <= truth && truth <= $5; count++ }
        END { printf "%.2f %.3f\n", log(squares[2] / squares[1]) / 2 / log(27), covered / count }' | {
        read -r ours coverage
        row "$method ${formula:0:16}" "$theirs" "$ours" "$coverage"
    }
done
