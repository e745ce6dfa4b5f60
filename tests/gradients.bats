#!/usr/bin/env bats
# Gradients that meet their identities within the noise, and still are not those of the draws.
# shellcheck disable=SC2016 # the dollars in quotes are awk's
load helpers

NORMAL='-(x1^2+x2^2)/2'
SKEWED='3*x1-exp(x1)+3*x2-exp(x2)'

# chain LOGP SAMPLER [OPTION...]: the columns x1, x2, grad_x1, grad_x2 and lp__, and no # lines.
chain() {
    vr-sample -q --logp "$1" -s "$2" -n 3000 "${@:3}" | awk -F, -v OFS=, '/^#/ { next }
        !named { for (i = 1; i <= NF; i++) at[$i] = i; named = 1 }
        { print $at["x1"], $at["x2"], $at["grad_x1"], $at["grad_x2"], $at["lp__"] }'
}

# edit STATEMENTS < CHAIN
edit() {
    awk -F, -v OFS=, -v CONVFMT=%.17g -v OFMT=%.17g "NR > 1 { $1 } 1"
}

# shift_gradients ROWS < CHAIN: each gradient moves down that many rows, and lp__ is dropped.
shift_gradients() {
    awk -F, -v by="$1" '{ x[NR] = $1 "," $2; g[NR] = $3 "," $4 }
        END { print x[1] "," g[1]; for (r = 5; r < NR - 3; r++) print x[r] "," g[r - by] }'
}

remarks() {
    vr-fit -q -k 1 --coef-only "$@" | sed -En 's/^# ((warning|note): )/\1/p'
}

@test "a gradient that is a little off the slope of lp__ is named, with its factor" {
    for logp in "$NORMAL" "$SKEWED"; do
        chain "$logp" rwm >sound
        [ -z "$(remarks sound)" ]
        edit '$3 *= 0.98; $4 *= 0.98' <sound | remarks | grep '^warning: the gradients are 0.98 times'
        edit '$4 *= 1.05' <sound | remarks | grep '^warning: grad_x2 is 1.05 times'
        edit '$3 += 0.05' <sound | remarks | grep '^warning: lp__ and grad_x1 differ by a term'
    done
}

@test "a factor shows over long steps in eight dimensions" {
    vr-sample -t logistic -D "$DATA/pima.csv" -s mala -n 10000 | vr-cat -q --thin 10 >sound
    [ -z "$(remarks sound)" ]
    awk -F, -v OFS=, -v CONVFMT=%.17g '/^#/ { next } !named { for (i = 1; i <= NF; i++) name[i] = $i; named = 1; print; next }
        { for (i = 1; i <= NF; i++) if (name[i] ~ /^grad_/) $i *= 1.02 } 1' sound | remarks | grep 'gradients are 1.02 times'
}

@test "an lp__ that the draws disown gets only a note" {
    chain "$NORMAL" mala >sound
    for change in '$5 -= $1' '$5 *= -2' 'if (!seeded++) srand(1); $5 += 5 * rand()'; do
        edit "$change" <sound | remarks >said
        grep '^note: .*the draws agree with the gradients' said
        [ "$(wc -l <said)" = 1 ]
    done
}

@test "shifted gradients are refused, with the direction" {
    chain "$NORMAL" rwm >walk
    chain "$SKEWED" mala >langevin
    vr-sample -t gaussian -s iid -n 300 | grep -v '^#' | cut -d, -f1,2,4,5 >independent
    for name in walk langevin independent; do
        shift_gradients 0 <$name | vr-fit -k 1 -qo fitted
        shift_gradients 1 <$name >late
        refused 1 'shifted.* 1 row above' vr-fit late
        shift_gradients -2 <$name >early
        refused 1 'shifted.* 2 rows below' vr-fit early
    done
}

@test "one shifted file among four is refused" {
    for seed in 1 2 3 4; do
        chain "$NORMAL" mala --seed $seed | shift_gradients $((seed == 3)) >chain$seed
    done
    refused 1 'shifted' vr-fit chain?
}

@test "heavy tails, kinks, funnels and six digits do not set lp__ against the gradients" {
    for logp in '-log(1+x1^2)-log(1+x2^2)' '-abs(x1)-abs(x2)' '-x1^2/4.5-x1/2-exp(-x1)*x2^2/2' "$NORMAL-4000"; do
        for thin in 1 10; do
            chain "$logp" rwm | awk "(NR - 1) % $thin == 0" |
                edit 'for (i = 1; i <= NF; i++) $i = sprintf("%.6g", $i)' | remarks >said
            run ! grep lp__ said
        done
    done
}
