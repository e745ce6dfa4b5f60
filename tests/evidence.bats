#!/usr/bin/env bats
# vr-evidence against closed forms, and what it refuses. `make evidence` measures its coverage.
load helpers

CMDSTAN=$DATA/chains/cmdstan
LOG_2PI=1.8378770664093453

# normals COUNT DIM ['AWK']: exact draws x[1], ... of a standard normal, with lp = -|x|^2 / 2 as
# lp__. The statements may change either, or drop the draw with `continue`.
normals() {
    vr-sample -t gaussian -d "$2" -s iid -n "$1" | vr-cat -q --select 'x*' | awk -F, "
        /^#/ { next } !seen++ { print \"lp__,\" \$0; next }
        { do {
            lp = 0; for (j = 1; j <= NF; j++) { x[j] = \$j; lp -= \$j^2 / 2 }
            ${3:-}
            printf \"%.12g\", lp; for (j = 1; j <= NF; j++) printf \",%.12g\", x[j]; print \"\"
        } while (0) }"
}

# finds 'TRUTH' MOST_ERROR METHOD ARGUMENT...: within 4 errors of an awk expression.
finds() {
    vr-evidence -F csv "${@:4}" >found
    [[ $(values method <found) == "$3" ]]
    holds "abs(found - ($1)) < 4 * se && se < $2" "found=$(values log_evidence <found)" \
        "se=$(values se <found)" "l2pi=$LOG_2PI"
}

# says ARGUMENT...: the remarks, each on one line.
says() {
    vr-evidence -F json "$@" 2>/dev/null | jq -r '"note: " + .notes[], "warning: " + .warnings[]'
}

@test "a real CmdStan run gives the marginal likelihood of its conjugate model" {
    # Negative binomial, uniform over 0 to 20, and normal with variance 15^2 + 5^2.
    finds 'log(8 / 2^9) - log(21) - (l2pi + log(250) + 20^2 / 250) / 2' 0.06 fitted \
        --stan "$CMDSTAN/model.stan" "$CMDSTAN"/output_?.csv
}

@test "ten correlated coordinates have an error under 0.01 from 4,000 draws" {
    normals 4000 10 'for (j = NF; j > 1; j--) x[j] = 100 + j * x[j] + 3 * x[j - 1]' >draws.csv
    finds '5 * l2pi + log(3628800)' 0.01 fitted --state 'x*' draws.csv
}

@test "a density that is infinite at a declared bound has as small an error" {
    normals 4000 2 'x[1] = x[1]^2; lp -= log(x[1]) / 2' >draws.csv
    finds l2pi 0.005 fitted --state 'x*' --bounds x1:0:Inf draws.csv
}

@test "several chains with a long tail, whose errors allow for their correlation" {
    vr-sample --logp '-3*log(1+(x1^2+x2^2)/4)' -s rwm -n 3000 --chains 4 >chains.csv
    finds l2pi 0.03 fitted --bounds none chains.csv
    holds 'se > 0.004' "se=$(values se <found)"
}

@test "an oblique wall that nobody declared is found" {
    normals 5000 3 'if (x[1] + x[2] + x[3] > sqrt(3)) continue' >draws.csv
    finds '1.5 * l2pi + log(0.8413447)' 0.01 fitted --state 'x*' draws.csv
    says --state 'x*' draws.csv | grep '^note: no bounds are declared'
}

@test "a hierarchical model of 20 coordinates does not flatter its fit" {
    not_sanitized
    # Each effect is drawn given a log scale; the map is triangular, and lp has its Jacobian.
    normals 4000 20 'for (j = 2; j <= NF; j++) { x[j] = (x[j] + j / 8) * exp(-x[1] / 4); lp += x[1] / 4 }' >draws.csv
    finds '10 * l2pi' 0.1 fitted --state 'x*' --bounds none draws.csv
}

@test "bridge sampling takes a target, in many coordinates or with bounds, and needs no lp__" {
    normals 2000 60 | cut -d, -f2- >draws.csv
    finds '30 * l2pi' 0.02 bridge -t gaussian -d 60 draws.csv
    normals 2000 2 'x[1] = exp(x[1]); if (x[2] < 0) x[2] = -x[2]' | cut -d, -f2- >draws.csv
    finds 'l2pi - log(2)' 0.02 bridge --logp '-log(x1)-(log(x1)^2+x2^2)/2' --bounds 'x*:0:Inf' draws.csv
    refused 1 'not from this density' \
        vr-evidence -q --logp '-(log(x1)^2+x2^2)/2' --bounds 'x*:0:Inf' draws.csv
}

@test "the formats agree, --level sets the interval, and -j changes nothing" {
    normals 1000 1 >draws.csv
    vr-evidence -q --state x1 -F csv -j 1 --level 0.5 draws.csv >half.csv
    vr-evidence -q --state x1 -F csv -j 3 --level 0.5 draws.csv | cmp - half.csv
    [[ $(head -n 1 half.csv) == log_evidence,se,lower,upper,method ]]
    IFS=, read -r estimate se _ upper _ < <(tail -n 1 half.csv)
    holds 'abs((upper - estimate) / se - 0.6745) < 0.01' "upper=$upper" "estimate=$estimate" "se=$se"
    vr-evidence -q --state x1 -F json draws.csv |
        jq -e ".log_evidence == $estimate and .level == 0.95 and .draws == 1000 and .coordinates == 1"
    vr-evidence --state x1 draws.csv >table
    near "$(awk 'NR == 2 { print $1 }' table)" "$estimate" "$se"
}

@test "it says when constants may be missing, and where a Stan program drops them" {
    says --stan "$CMDSTAN/model.stan" "$CMDSTAN"/output_?.csv >said
    grep '^note: .* only if lp__ keeps every constant' said
    run -1 grep '^warning: .*constants' said
    for statement in 'cut ~ normal(0, 1);' 'target += normal_lupdf(cut | 0, 1);'; do
        sed "/normal_lpdf(cut/c $statement" "$CMDSTAN/model.stan" >model.stan
        says --stan model.stan "$CMDSTAN"/output_?.csv | grep '^warning: the statement at model.stan:22 leaves constants'
    done
    vr-sample -t gaussian -s iid -n 500 | says | grep '^warning: the target gaussian leaves constants'
}

@test "an lp__ that is not the log density of the state is refused" {
    wrong() { normals 2000 2 "$2" | refused 1 "$1" vr-evidence -q --state "${3:-x*}"; }
    wrong 'not from this density' 'lp *= 2'
    wrong 'change its sign' 'lp = -lp'
    wrong 'not from this density.*Jacobian' 'x[1] = exp(x[1] / 5)'
    wrong 'x1 takes only whole values' 'x[1] = int(2 * x[1] + 20.5)'
    wrong 'no smooth function of the 1 coordinate' '' x1
    wrong 'a derived column' 'x[2] = x[1]^2; lp = -x[1]^2 / 2'
    wrong 'a hole' 'if (lp > -0.3) continue'
    wrong 'placeholder' 'lp = 0'
    wrong 'rounded to steps' 'lp = int(lp) - 123456'
}

@test "runs that cannot give the evidence are refused, with the remedy" {
    normals 1000 2 >draws.csv
    refused 1 'list the sampled parameters with --state' vr-evidence draws.csv
    refused 1 'give --stan' vr-evidence "$CMDSTAN/output_1.csv"
    refused 1 'sampled log\(rate\).*give --stan' vr-evidence -q --state 'rate,chance,level,cut*,top*' "$CMDSTAN"/output_?.csv
    cut -d, -f2- draws.csv | refused 1 'there is no lp__' vr-evidence --state 'x*'
    head -n 60 draws.csv | refused 1 'run them longer' vr-evidence --state 'x*'
    normals 1000 2 'x[1] += 8' >apart.csv
    refused 1 'R-hat is .* for x1' vr-evidence --state 'x*' draws.csv apart.csv
    awk '{ print $0 "," (NR == 1 ? "weight__" : 1 + NR % 2 / 2) }' draws.csv |
        refused 1 'weighted' vr-evidence -q --weights importance --state 'x*'
    vr-sample -t gaussian -s ula -n 1000 | refused 1 'the step of ula' vr-evidence
}

@test "repeat counts give what the rows that they stand for give" {
    vr-sample --logp '-x1^2/2' -s rwm -n 3000 | vr-cat -q --select 'lp__,x1' | grep -v '^#' >rows.csv
    uniq -c rows.csv | awk '{ print (NR == 1 ? "weight__" : $1) "," $2 }' >counts.csv
    finds 'l2pi / 2' 0.03 fitted --state x1 --weights counts counts.csv
    vr-evidence -F csv --state x1 rows.csv | cmp - found
}
