#!/usr/bin/env bash
# Belomestny et al.: unadjusted Langevin chains, fitted on T training paths and tried on others.
# The papers show box plots, so "theirs" is the factor that an independent prototype of their
# protocol gave. Their probit step of 0.1 diverges, so it is 0.02 here.
# shellcheck source=tests/papers/common.bash
source "$(dirname "$0")/common.bash"

# trained SEED OPTION...: the factor on the test paths of a fit to one set of training paths.
trained() {
    vr-sample "${model[@]}" -n "$n" --chains "$paths" --seed "$1" -b |
        vr-fit -q --coef-only -f "f=$f" "${@:2}" >"$work/coefficients"
    vr-cv -q -c "$work/coefficients" "$work/test" | replicates vrf
}

echo "Martingale controls: plain variance over adjusted variance, $RUNS test paths"
WIDTH=8 row case theirs lags henderson stein1 stein2 langevin "100x n"
cases <<'END' | while read -r label target size step n paths lags degree theirs; do
mixture-2-v2 mixture 2 0.2 10000 10 50 1 157
mixture-8-v2 mixture 8 0.2 2000 10 50 1 15
mixture-2-v1 mixture 2 0.1 10000 50 100 3 154
mixture-8-v1 mixture 8 0.1 2000 50 100 1 46
logistic-degree-1 logistic 4 0.1 5000 10 50 1 14
logistic-degree-2 logistic 4 0.1 5000 10 50 2 37
probit-degree-1 probit 4 0.02 5000 10 50 1 28
probit-degree-2 probit 4 0.02 5000 10 50 2 38
END
    if [[ $target == mixture ]]; then
        model=(-t mixture -d "$size") f=$(seq -s+ -f 'x%g' "$size")
    else
        model=(-t "$target" -D "$(data banknote)" -p intercept=0 -p prior-variance=100) f=length+left+right+bottom
    fi
    model+=(-s ula --step "$step")
    vr-sample "${model[@]}" -n "$n" --chains "$RUNS" -b -o "$work/test"

    # One training set can be off by a factor of 2, so this is the median of five.
    by_lags=$(for seed in 2 3 4 5 6; do
        trained "$seed" -m martingale -k "$degree" -p form=lags -p "lags=$lags"
    done | sort -g | sed -n 3p | range)
    plain=$(vr-report -q -f "f=$f" --replicates -F csv "$work/test" | awk -F, 'NR == 2 { print $4 }')
    longer=$(vr-sample "${model[@]}" -n $((100 * n)) --seed 7 --emit none -b | vr-report -q -f "f=$f" -F csv |
        awk -F, -v plain="$plain" 'NR == 2 { print plain / $3^2 }' | range)
    WIDTH=8 row "$label" "$theirs" "$by_lags" "$(trained 2 -m martingale -k "$degree" | range)" \
        "$(trained 2 -m stein -k 1 | range)" "$(trained 2 -m stein -k 2 -p metric=identity | range)" \
        "$(trained 2 -m stein -k 2 -p metric=identity --criterion langevin | range)" "$longer"
done
