#!/usr/bin/env bash
# Alexopoulos, Dellaportas and Titsias: Table 7, at n = 10,000.
# shellcheck source=tests/papers/common.bash
source "$(dirname "$0")/common.bash"
[[ -z $QUICK ]] || exit 0
WIDTH=18
INTEGRANDS='m,logit_phi,log_s2,h*'
declare -A PUBLISHED=([50]='14.07 17.44 4.36 7.18-15.24' [100]='7.99 3.46 1.26 1.06-7.66')

# Our guess, for the paper prints no such priors: they bring back the pattern of its table.
TIGHT=(-p 'prior-phi=4.6,0.00046' -p 'prior-s2=-3.8,0.05')

# tabulate LABEL DAYS: beside the paper's, the gains in $work/paper, $work/five and $work/auto.
tabulate() {
    local published cells method columns i=0
    read -ra published <<<"${PUBLISHED[$2]}"
    for cells in m:1 phi:2 s2:3 'h:4,$'; do
        columns=()
        for method in paper five auto; do
            columns+=("$(if [[ -f $work/$method ]]; then sed -n "${cells#*:}p" "$work/$method" | range; else echo -; fi)")
        done
        row "$1 $2 ${cells%:*}" "${published[i++]}" "${columns[@]}"
    done
    rm -f "$work"/{paper,five,auto}
}

tight() {
    vr-sample -t volatility "${TIGHT[@]}" --precondition adapt -w 50000 --emit grad,prop \
        --chains "$RUNS" -b -o "$work/chains"
    for form in paper five; do
        gain -m poisson -p form=$form -f "$INTEGRANDS" <"$work/chains" >"$work/$form"
    done
    gain -f "$INTEGRANDS" <"$work/chains" >"$work/auto"
    tabulate "tight, mala" 50
}

printed_nuts() {
    vr-sample -t volatility -p centred=0 -s nuts --adapt-delta 0.99 --chains "$RUNS" -b -o "$work/chains"
    gain -f "$INTEGRANDS" <"$work/chains" >"$work/auto"
    tabulate "printed, nuts" 50
    vr-report -q -F csv -f "$INTEGRANDS" "$work/chains" | column_named rhat | sort -g | sed -n '$s/^/greatest R-hat /p'
}

# A chain can stick in the funnel and be refused, so each is run alone.
printed_mala() {
    for days in 50 100; do
        for seed in $(seq "$RUNS"); do
            vr-sample -q -t volatility -d $((days + 3)) -w 10000 --seed "$seed" --emit grad,prop -b -o "$work/chain"
            for form in paper five; do
                vr-fit -q -m poisson -p form=$form -f m,logit_phi,log_s2,h1,h25,h50 "$work/chain" |
                    vr-cv -q >>"$work/$form.$days" || true
            done
        done
        for form in paper five; do replicates vrf <"$work/$form.$days" >"$work/$form"; done
        tabulate "printed, mala" $days
    done
}

echo "Volatility: plain variance over adjusted variance, $RUNS runs; range(geometric mean)"
row "priors, sampler, days" theirs form=paper poisson auto
(($# > 0)) || set -- tight printed_nuts printed_mala
for part; do
    case $part in
    tight) tight ;;
    printed_nuts) printed_nuts ;;
    printed_mala) printed_mala ;;
    *) echo "usage: volatility.sh [tight] [printed_nuts] [printed_mala]" >&2 && exit 2 ;;
    esac
done
