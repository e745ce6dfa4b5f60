#!/usr/bin/env bats
# The real Stan run that `make demo` and the README show.
load helpers

# Given tau the model is normal, so one quadrature gives the exact moments: NAME STATISTIC VALUE.
exact_moments() {
    awk 'BEGIN {
        split("28 8 -3 7 -1 1 18 12", y); split("15 10 16 11 9 11 10 18", sigma)
        for (u = -20; u < 10; u += 0.01) {
            tau = exp(u); precision = 1 / 25; pull = 0; log_p = u - log(1 + tau^2 / 25)
            for (j in y) {
                v = sigma[j]^2 + tau^2; precision += 1 / v; pull += y[j] / v
                log_p -= (log(v) + y[j]^2 / v) / 2
            }
            mu = pull / precision; p = exp(log_p + pull * mu / 2) / sqrt(precision); total += p
            first["mu"] += p * mu; second["mu"] += p * (mu^2 + 1 / precision)
            first["tau"] += p * tau; second["tau"] += p * tau^2
            for (j in y) {
                shrink = sigma[j]^2 / (sigma[j]^2 + tau^2); theta = y[j] + shrink * (mu - y[j])
                first["theta." j] += p * theta
                second["theta." j] += p * (theta^2 + shrink * tau^2 + shrink^2 / precision)
            }
        }
        for (name in first) {
            mean = first[name] / total
            printf "%s mean %.9f\n%s sd %.9f\n", name, mean, name, sqrt(second[name] / total - mean^2)
        }
    }'
}

@test "the demo's means and sds are the exact ones, within their errors" {
    vr-summary -q -F csv "$DATA"/demo/{output,diagnostic}_?.csv >summary
    exact_moments >exact
    (($(wc -l <exact) == 20))
    while read -r name statistic truth; do
        grep -E "^name,|^$name,$statistic," summary >row
        agrees row "$name" "$truth"
    done <exact
}
