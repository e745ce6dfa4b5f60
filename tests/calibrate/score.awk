# Reads truth.csv, then rows of: target, case, setting, and vr-report's columns.
function abs(x) { return x < 0 ? -x : x }

function verdict(met, text) {
    printf "%-6s %s\n", met ? "met" : "MISSED", text
    missed += !met
}

NR == FNR { truth[$1, $2] = $3; doubt[$1, $2] = $4; next }

{
    key = $1 " " $2 " " $4
    error = $5 - truth[$1, $4]
    squares[key, $3] += error^2
    settings[$3]
}

$3 == "-m auto" {
    if (!count[key]++)
        keys[++cases] = key
    own[key] = doubt[$1, $4]
    plain_squares[key] += ($9 - truth[$1, $4])^2
    worst[key] = abs(error) > worst[key] ? abs(error) : worst[key]
    # The report warns of any integrand whose effective size is low, whose R-hat is high, or whose
    # estimate is far from its plain mean.
    if ($13 < 100 || $14 < 100 || $15 > 1.01 || abs($5 - $9) > 4 * $10)
        warned[$1 " " $2, $16]
    if ($6 == "NA")
        next
    t = ($8 - $7) / (2 * $6)
    covered[key] += held[key, $16] = abs(error) <= t * sqrt($6^2 + own[key]^2)
    plain_covered[key] += abs($9 - truth[$1, $4]) <= t * sqrt($10^2 + own[key]^2)
}

END {
    printf "%-34s %9s %8s %6s %6s  %s\n", "case", "vrf", "vs best", "cover", "plain", "best fixed setting"
    for (i = 1; i <= cases; i++) {
        key = keys[i]; n = count[key]; best = plain_squares[key]; name = "plain"
        if (worst[key] < 1e-9) {
            printf "%-34s %9s\n", key, "exact"
            continue
        }
        for (setting in settings)
            if (setting != "-m auto" && (key, setting) in squares && squares[key, setting] < best) {
                best = squares[key, setting]; name = setting
            }
        mse = squares[key, "-m auto"]; cover = covered[key] / n; plain = plain_covered[key] / n
        run = key; sub(/ [^ ]*$/, "", run); silent = 0
        for (chain = 1; chain <= n; chain++)
            silent += !held[key, chain] && !((run, chain) in warned)
        poor = cover < 0.88 && (plain >= 0.88 || silent > 0.12 * n)
        printf "%-34s %9.3g %8.2f %6.3f %6.3f  %s%s\n", key, plain_squares[key] / mse, mse / best, cover, plain, name, poor ? "  <- coverage" : ""
        log_gains += log(plain_squares[key] / mse)
        judged++; near_best += mse <= 2 * best; total_cover += cover; poor_cases += poor
        if (mse / plain_squares[key] > worst_ratio)
            worst_ratio = mse / plain_squares[key]
    }
    print ""
    if (judged > 0)
        printf "variance reduction %.4g: the geometric mean of %d cases, beside %d that are exact\n", exp(log_gains / judged), judged, cases - judged
    verdict(worst_ratio <= 1.2, sprintf("mean squared error at most %.2f times the plain mean's (1.2)", worst_ratio))
    if (!auto_only)
        verdict(near_best >= 0.9 * judged, sprintf("%d of %d cases within twice the best fixed setting (nine in ten)", near_best, judged))
    verdict(total_cover >= 0.93 * judged && total_cover <= 0.98 * judged, sprintf("coverage %.3f overall (0.93 to 0.98)", total_cover / judged))
    verdict(poor_cases == 0, sprintf("%d cases cover under 0.88 where the plain interval holds or the misses get no warning (0)", poor_cases))
    exit missed > 0
}
