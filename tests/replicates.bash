# For suites that judge a method over replicate chains.

# each_alone OPTION... < CHAINS: a report with a row for each chain, from a fit of its own.
each_alone() {
    vr-fit -q --per-chain "$@" | vr-cv -q | vr-report -q --per-chain -F csv
}

# gain NAME < REPORT: the variance of the plain estimates over that of the adjusted ones.
gain() {
    awk -F, -v name="$1" '$1 == name { n++; x[n] = $2; y[n] = $6; a += $2; b += $6 }
        END { for (i = 1; i <= n; i++) { u += (x[i] - a / n)^2; v += (y[i] - b / n)^2 } print v / u }'
}

# coverage NAME TRUTH < REPORT: the share of the intervals that hold it.
coverage() {
    awk -F, -v name="$1" -v truth="$2" '$1 == name { n++; held += $4 <= truth && truth <= $5 } END { print held / n }'
}

# centre NAME < REPORT: the mean of the estimates.
centre() {
    awk -F, -v name="$1" '$1 == name { n++; sum += $2 } END { printf "%.15g\n", sum / n }'
}

# unbiased NAME TRUTH < REPORT: that mean is within 4 of its errors.
unbiased() {
    holds 'abs(z) < 4' "z=$(awk -F, -v name="$1" -v truth="$2" '$1 == name { n++; e = $2 - truth; s += e; q += e * e }
        END { print s / sqrt((q - s * s / n) * n / (n - 1)) }')"
}

# largest_gap TRUTH < NUMBERS
largest_gap() {
    awk -v truth="$1" '{ gap = $1 > truth ? $1 - truth : truth - $1; if (!(gap <= most)) most = gap } END { print NR ? most + 0 : "none" }'
}

# posterior_mean DATA VARIABLE
posterior_mean() {
    awk -F, -v data="$1" -v name="$2" '$1 == data && $2 == "logistic" && $5 == name { print $6 }' "$DATA/posterior-means.csv"
}
