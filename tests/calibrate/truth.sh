#!/usr/bin/env bash
# Writes truth.csv: closed forms, quadrature, and for the regressions a run of 1e7 draws.
set -euo pipefail
# shellcheck source=tests/calibrate/suite.bash
source "$(dirname "$0")/suite.bash"

echo target,name,truth,se
awk '
    function row(target, a, b, a2, b2, tail) {
        printf "%s,x1,%.15g,0\n%s,x2,%.15g,0\n", target, a, target, b
        printf "%s,square1,%.15g,0\n%s,square2,%.15g,0\n%s,tail,%.15g,0\n", target, a2, target, b2, target, tail
    }
    function above(x,    term, sum, k) {
        for (term = x; term > 1e-20; term *= x * x / (2 * ++k + 1)) sum += term
        return 0.5 - sum * exp(-x * x / 2) / sqrt(2 * pi)
    }
    function density(x) { return exp(-x * x / 2) / sqrt(2 * pi) }
    function excess(x) { return density(x) - x * above(x) }
    function one(target, name, truth) { printf "%s,%s,%.15g,0\n", target, name, truth }
    # Given tau, everything is normal; so the rest is one integral, by the midpoint rule.
    function schools(    y, s, step, u, j, v, precision, shift, fit, w, total, m, m2, u1, u2, tail) {
        split("28 8 -3 7 -1 1 18 12", y)
        split("15 10 16 11 9 11 10 18", s)
        step = 0.0005
        for (u = -40 + step / 2; u < 10; u += step) {
            precision = 1 / 25; shift = fit = 0
            for (j = 1; j <= 8; j++) {
                v = s[j]^2 + exp(2 * u)
                precision += 1 / v; shift += y[j] / v; fit += y[j]^2 / v + log(v)
            }
            w = exp(u - (fit - shift^2 / precision + log(precision)) / 2) / (1 + exp(2 * u) / 25)
            total += w; m += w * shift / precision; m2 += w * ((shift / precision)^2 + 1 / precision)
            u1 += w * u; u2 += w * u * u; tail += w * (u > 2)
        }
        row("schools", m / total, u1 / total, m2 / total, u2 / total, tail / total)
    }
    BEGIN {
        pi = atan2(0, -1)
        row("gaussian", 0, 0, 1, 1, above(1.5))
        row("banana", 0, 0, 4, 3, above(1.5))
        row("funnel", 0, 0, 1, exp(0.5), above(1.5))
        row("mixture", 0, 0, 2.44, 2.44, (above(1.3) + above(3.7)) / 2)
        angle = atan2(2, sqrt(5))
        row("student", 0, 0, 5 / 3, 5 / 3, 0.5 - (angle + sin(angle) * cos(angle) * (1 + 2 / 3 * cos(angle)^2)) / pi)
        digamma = 25 / 12 - 0.5772156649015329; second = digamma^2 + pi^2 / 6 - 205 / 144
        row("log-gamma", digamma, digamma, second, second, 1 - 7 * exp(-2))
        schools()
        row("no-gradient", digamma, digamma, second, second, 1 - 7 * exp(-2))
        kept = 1 - above(1)
        row("bounded", density(1) / kept, 0, 1 - density(1) / kept, 1, above(1.5) / kept)
        one("heavy", "x1", 0)
        one("heavy", "size", 2 * sqrt(3) / pi)
        one("heavy", "tail", 1 / 6 - sqrt(3) / (4 * pi))
        one("kink", "size", 2 * excess(0))
        one("kink", "hinge", 1 + excess(1))
        one("kink", "far", 3 + 2 * excess(3))
    }'

for run in ripley:5 pima:3 german:2; do
    target=${run%:*}
    sample "$target" -n 1e6 --chains 10 --seed 1000 --emit grad -b |
        vr-fit -m stein -k "${run#*:}" -f "$(integrands "$target")" | vr-cv | vr-report -F csv |
        awk -F, -v target="$target" 'NR > 1 { print target "," $1 "," $2 "," $3 }'
done
