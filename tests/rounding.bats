#!/usr/bin/env bats
# Numbers that were written with too few digits.
load helpers

# normal CENTRE SD LP_OFFSET STATE_FORMAT [GRADIENT_FORMAT]: 4,000 exact draws of a and b, with lp__.
normal() {
    vr-sample -t gaussian -s iid -n 4000 --emit none | awk -F, -v centre="$1" -v sd="$2" -v offset="$3" -v x="$4" -v g="${5:-}" '
        BEGIN { print "a,b,lp__" (g ? ",grad_a,grad_b" : "") }
        /^[#x]/ { next }
        { printf x "," x ",%.6g", centre + sd * $1, $2, offset - ($1^2 + $2^2) / 2
          printf g ? "," g "," g "\n" : "\n", -$1 / sd, -$2 }' | vr-cat -q --state a,b
}

# plain_because PATTERN OPTION... < CHAIN
plain_because() {
    vr-fit -q "${@:2}" | vr-cv -q | vr-report -F csv >report 2>said
    [ "$(values estimate <report)" = "$(values plain <report)" ]
    grep -E "$1.*sig_figs" said
}

@test "draws that are rounded as coarsely as they vary get the plain mean, and the remedy" {
    normal 2000 0.01 0 %.6g %.6g | plain_because 'a is rounded to steps of 0.01,'
    normal 2000 0.01 0 %.6g | plain_because 'a is rounded to steps of 0.01,'
    normal 0 0.001 0 %.4f %.6g >decimals
    refused 1 'a is rounded to steps of 0.0001,' vr-fit -m stein decimals
}

@test "a grid is still found after a transform" {
    normal 2000 0.01 0 %.6g | vr-cat -q --state 'log(a),b' | plain_because 'log\(a\) is rounded to steps of 5e-06,'
}

@test "a coarse lp__ or gradient is declined, but not the exact steps of a kink" {
    normal 0 1 -123450 %.6g | plain_because 'warning: lp__ is rounded to steps of 1,'
    normal 0 1000 0 %.3f %.3f | plain_because 'grad_a is rounded to steps of 0.001,'
    vr-sample -q --logp '-abs(x1)/10-abs(x2)' -s rwm -n 20000 | vr-fit -m stein -k 1 -qo fitted
}

@test "six digits cost an ordinary run nothing" {
    for gradients in %.6g ''; do
        normal 500 0.1 -12345 %.6g $gradients | vr-fit -q | vr-cv | vr-report -q -F csv >report
        agrees report a 500
        holds "vrf > (gradients ? 10000 : 10)" "vrf=$(values vrf a <report)" "gradients=${#gradients}"
    done
}
