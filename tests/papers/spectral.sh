#!/usr/bin/env bash
# Iosipoi: the mean predictive probability of 100 held-out cases, by unadjusted Langevin chains under
# a standard normal prior, with constant fields. The thesis shows box plots and no figures: both
# criteria gain much, and spectral slightly more.
# shellcheck source=tests/papers/common.bash
source "$(dirname "$0")/common.bash"

echo "Variance against spectral: plain variance over adjusted variance, $RUNS chains of 10,000"
row data variance spectral
cases <<'END' | while read -r name step; do
pima768 0.005
eeg 0.0001
END
    path=$(data "$name") || continue
    # The EEG set has four gross outliers, which the thesis's own code deletes.
    awk -F, -v name="$name" -v work="$work" '
        NR == 1 { print > (work "/train.csv"); print > (work "/test.csv"); next }
        name == "eeg" && (NR == 900 || NR == 10388 || NR == 11511 || NR == 13181) { next }
        { print > (work (NR % (name == "eeg" ? 149 : 7) == 0 && held++ < 100 ? "/test.csv" : "/train.csv")) }' "$path"
    vr-sample -t logistic -D "$work/train.csv" -p "test=$work/test.csv" -p prior-variance=1 -s ula --step "$step" \
        --chains "$RUNS" --emit grad -b -o "$work/chains"
    row "$name" "$(gain -m stein -k 1 -f predictive <"$work/chains" | range)" \
        "$(gain -m stein -k 1 -f predictive --criterion spectral <"$work/chains" | range)"
done
