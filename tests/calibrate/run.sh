#!/usr/bin/env bash
# Holds -m auto to known answers. Usage: run.sh [TARGET]...; REPLICATES, SIZES and SAMPLERS narrow it,
# AUTO_ONLY=1 leaves out the fixed settings, which take most of the time, and ESTIMATES names a file
# to keep every estimate in.
set -euo pipefail
# shellcheck source=tests/calibrate/suite.bash
source "$(dirname "$0")/suite.bash"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# estimates TARGET CASE SETTING: the report on each chain, after those three.
estimates() {
    local options
    read -ra options <<<"$3"
    vr-fit -q --per-chain "${options[@]}" -f "$(integrands "$1")" "$work/chains" | vr-cv -q |
        vr-report -q --per-chain -F csv | sed "1d; s/^/$1,$2,${3//,/+},/"
}

(($# > 0)) || set -- "${ALL_TARGETS[@]}"
for target; do
    if [[ $target == german && ! -f $VR_SHARED/data/german.csv ]]; then
        echo "german is skipped: set VR_SHARED to the folder with its data" >&2
        continue
    fi
    for sampler in ${SAMPLERS:-rwm mala nuts}; do
        for n in ${SIZES:-1000 10000}; do
            chains "$target" -s "$sampler" -n "$n" --chains "${REPLICATES:-200}" --seed "${SEED:-1}" -q >"$work/chains"
            estimates "$target" "$sampler $n" "-m auto"
            [[ -z ${AUTO_ONLY:-} ]] || continue
            # A fixed setting may refuse a short chain; auto may not.
            while read -r setting; do
                estimates "$target" "$sampler $n" "$setting" 2>/dev/null || true
            done < <(fixed_settings "$target")
        done
    done
done >"${ESTIMATES:=$work/estimates}"

awk -F, -v auto_only="${AUTO_ONLY:-}" -f "$here/score.awk" "$here/truth.csv" "$ESTIMATES"
