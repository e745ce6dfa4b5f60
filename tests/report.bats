#!/usr/bin/env bats
load helpers

# awkward LENGTH CHAINS: series that strain the statistics, by exact arithmetic alone.
awkward() {
    awk -v n="$1" -v chains="$2" '
        function uniform() { return (seed = seed * 16807 % 2147483647) / 2147483647 }
        function noise() { return uniform() + uniform() + uniform() - 1.5 }
        BEGIN {
            seed = 20211
            print ".chain,quick,slow,alternating,ties,coin,heavy,apart"
            for (c = 1; c <= chains; c++)
                for (i = 0; i < n; i++) {
                    quick = 0.5 * quick + noise()
                    slow = 0.999 * slow + noise()
                    alternating = -0.8 * alternating + noise()
                    printf "%d,%.17g,%.17g,%.17g,%d,%d,%.17g,%.17g\n", c, quick, slow, alternating,
                        10 + 3 * quick, (quick > 0.5), noise() / uniform(), c * noise() + c / 4
                }
        }'
}

# [CAP=FREEDOM] adjusted JACKKNIFE SELECTION FREEDOM [SHIFT]: a stream whose adjusted series is a tenth of the plain.
adjusted() {
    printf '# vr: adjusted 1\n# integrand: f,,"some method",%s,%s,%s,%s\nf,plain_f\n' "$1" "$2" "$3" "${CAP:-0}"
    awkward 2000 1 | awk -F, -v by="${4:-0}" 'NR > 1 { printf "%.17g,%s\n", $2 / 10 + by, $2 }'
    echo '# end'
}

# column < NUMBERS: a table with the one column x.
column() {
    echo x
    cat
}

warnings() {
    vr-report -F json "$@" | jq -r '.warnings[]'
}

# R's posterior 1.4 on a file, in the form of the expected numbers below.
ask_posterior() {
    # shellcheck disable=SC2016
    Rscript -e 'suppressMessages(library(posterior))
        table <- read.csv(commandArgs(TRUE)[1])
        for (name in names(table)[-1]) {
            x <- matrix(table[[name]], ncol = max(table$.chain))
            found <- suppressWarnings(c(mean(x), sd(x), sd(x) / sqrt(ess_mean(x)), ess_bulk(x),
                                        ess_tail(x), rhat(x), quantile(x, 0.3)))
            cat(name, sprintf("%.10g", found), fill = 200)
        }' "$1"
}

# matches_posterior FILE < EXPECTED, to 1 part in 1e8.
matches_posterior() {
    vr-report -q -F csv --quantiles=0.3 "$1" >report.csv
    tail -n +2 report.csv | cut -d, -f1,2,9,3,10-13 | tr , ' ' >found
    awk 'NR == FNR { line[$1] = $1 " " $2 " " $4 " " $3 " " $5 " " $6 " " $7 " " $8; next }
        { rows++; split(line[$1], ours) }
        { for (i = 2; i <= 8; i++)
            if ($i == "NA" || ours[i] == "NA" ? $i != ours[i] : ($i - ours[i]) ^ 2 > 1e-16 * $i ^ 2) {
                print $1, "field", i, "is", ours[i], "not", $i
                bad = 1
            } }
        END { exit bad || rows != 7 }' found -
}

@test "statistics match posterior on three chains of odd length" {
    awkward 501 3 >chain.csv
    matches_posterior chain.csv <<'END'
quick 0.02434397823 0.5973523649 0.02606449744 525.2787806 960.0546352 0.9991459545 -0.3010212656
slow -6.26161481 7.378563206 3.860025168 4.486111762 27.98110367 1.825466369 -11.93653482
alternating -0.003205172731 0.8107900577 0.0117467114 4764.136889 892.945277 1.007711641 -0.4276386956
ties 9.595475715 1.826358502 0.07877939047 537.7384201 799.6561906 0.9993377065 9
coin 0.2095808383 0.4071449389 0.01508467612 728.4942046 NA 0.9989935763 0
heavy -1.959984463 63.06251617 1.623772311 1563.454066 1401.011705 1.000470067 -0.5558007661
apart 0.5207106442 1.111391372 0.05132257803 683.4017805 83.84544356 1.141321057 0.01106929223
END
}

@test "statistics match posterior on a chain whose correlations last thousands of lags" {
    awkward 12000 1 >chain.csv
    matches_posterior chain.csv <<'END'
quick -0.01613765016 0.5775787086 0.008997534179 4120.803261 6700.15547 0.9999217842 -0.3226281901
slow -4.363529616 8.927689621 6.075592846 2.29708066 27.34326752 1.399929207 -10.74884229
alternating 0.001107144392 0.8299510715 0.003751244449 48950.17495 7071.909945 1.00027297 -0.4483659939
ties 9.45475 1.762302825 0.0271876321 4201.790358 6323.235701 0.9999430129 9
coin 0.1884166667 0.391060827 0.005236270454 5577.563061 NA 0.9999268804 0
heavy 2.232757834 325.0562828 2.966734856 12058.54893 11615.56897 0.999963961 -0.5781890838
apart 0.2538632686 0.5008299731 0.004886940601 10512.28014 11013.4326 1.0001308 -0.02269629881
END
}

# The values are posterior 1.4's sd, mcse_sd, and quantile and mcse_quantile at 0.025, 0.5 and 0.95.
@test "plain sds and quantiles, and their errors, match posterior" {
    awkward 501 3 | vr-report -q --posterior --quantiles=0.025,0.5,0.95 -F csv |
        awk -F, 'NR > 1 && $2 != "mean" { print $3 "\n" $4 }' >found
    tr ' ' '\n' <<'END' | paste - found >both
0.5973523649 0.01329428791 -1.068649114 0.0552335573 0.0261297164 0.02781475391 1.021786139 0.04287946712
7.378563206 0.5764954882 -17.93446525 0.7621782382 -6.515286844 6.099573709 4.804543073 1.551540563
0.8107900577 0.02949958494 -1.640011635 0.09447507186 -0.004563487599 0.01265947625 1.327551209 0.07455910735
1.826358502 0.0403186514 6 0 10 0 13 0.5
0.4071449389 0.01075999865 0 0 0 0 1 NA
63.06251617 25.27685992 -7.14286556 1.156639243 -0.009557113301 0.02702656486 3.986538228 0.2618663849
1.111391372 0.2127824328 -1.577291785 0.1243808242 0.4217988862 0.06179574845 2.541871707 0.3591317569
END
    awk 'NF != 2 || ($0 ~ /NA/ ? $1 != $2 : ($1 - $2) ^ 2 > 1e-16 * $1 ^ 2) { print NR, $0; bad = 1 }
        END { exit bad || NR != 56 }' both
}

@test "the table of means says what its interval is" {
    awkward 200 2 | vr-report --level 0.9 -f quick >table
    [[ $(head -1 table | xargs) == 'name estimate se 5% 95% sd ess rhat' ]]
    grep -q '^Key: 5% and 95% bound the Monte Carlo error of the mean' table
}

@test "statistics match the installed posterior on very short chains" {
    command -v Rscript >/dev/null || skip "needs R"
    awkward 13 2 >chain.csv
    run ask_posterior chain.csv
    [[ $output != *'no package called'* ]] || skip "needs R's posterior"
    matches_posterior chain.csv <<<"$output"
}

@test "the table is aligned, fits 80 columns, and rounds to the error's second digit" {
    vr-sample -t logistic -D "$DATA/pima.csv" -n 3000 | vr-fit -m stein -k 2 | vr-cv >adjusted.csv
    vr-report adjusted.csv >table
    vr-report -F csv adjusted.csv >report.csv
    [[ -z $(awk 'length > 80' table) ]]
    [[ $(head -9 table | awk '{ print length }' | sort -u | wc -l) == 1 ]]
    grep -q '^Method: stein order 2\.$' table
    grep -q '^Gain: 3000 draws are as precise as [0-9.e]* plain draws' table

    read -r _ shown _ < <(grep '^glu ' table)
    digits=${shown#*.}
    holds '10 <= se * 10^digits && se * 10^digits < 100 && abs(shown - full) <= 0.5 / 10^digits' \
        "se=$(values se glu <report.csv)" "digits=${#digits}" "shown=$shown" \
        "full=$(values estimate glu <report.csv)"
}

@test "CSV and JSON hold the same numbers, under awkward names" {
    awkward 200 2 | sed '1s/quick/"a,""b""\\c"/' >chain.csv
    vr-report -q -F csv chain.csv >report.csv
    vr-report -q -F json chain.csv >report.json
    [[ $(head -1 report.csv) == name,estimate,se,lower,upper,plain,plain_se,vrf,sd,ess_bulk,ess_tail,rhat ]]
    jq -e '.draws == 400 and .chains == 2 and .estimates[0].name == "a,\"b\"\\c"' report.json
    cmp <(jq -c '.estimates[] | [.[]][1:12]' report.json) \
        <(sed -E '1d; s/^("[^\\]*\\c"|[a-z]*),//; s/NA/null/g; s/.*/[&]/' report.csv | jq -c .)
}

@test "the error is the larger of the series' own, widened for selection, and the jackknife" {
    adjusted 0 1 0 | vr-report -F csv >own.csv
    own=$(values se <own.csv)
    holds 'abs(10 * own / plain - 1) < 1e-12' "own=$own" "plain=$(values plain_se <own.csv)"
    near "$(values vrf <own.csv)" 100 1e-9
    near "$(adjusted 1e-5 1 0 | vr-report -F csv | values se)" "$own" 0
    near "$(adjusted 0.5 1 0 | vr-report -F csv | values se)" 0.5 1e-15
    holds 'abs(wide - 1.5 * own) < 1e-15' "own=$own" \
        "wide=$(adjusted 0 1.5 0 | vr-report -F csv | values se)"
}

# reach ARGUMENT... < CHAIN: half the first interval, in standard errors.
reach() {
    vr-report -q -F json "$@" | jq '.estimates[0] | (.upper - .lower) / 2 / .se'
}

@test "intervals use Student's t at the level given" {
    # A trend has an effective size under 18, and so 3 degrees of freedom.
    near "$(seq 100 | column | reach)" 3.182446305 1e-8
    near "$(seq 100 | column | reach --level 90%)" 2.353363435 1e-8
    near "$(adjusted 0 1 10 | reach --level 0.99)" 3.169272673 1e-8
    near "$(CAP=10 adjusted 0 1 0 | reach --level 0.99)" 3.169272673 1e-8

    # Fisher's expansion of the quantile, at a sixth of the effective size.
    adjusted 0 1 0 >adjusted.csv
    holds 'abs(reach - (1.959964 + 2.37227 / (ess / 6) + 2.8225 / (ess / 6)^2)) < 1e-5' \
        "reach=$(reach <adjusted.csv)" \
        "ess=$(vr-report -F json adjusted.csv | jq '.estimates[0] | pow(.sd / .plain_se; 2)')"
    refused 2 'level between 0 and 1' vr-report --level 95 adjusted.csv
}

@test "95% intervals of 400 chains cover the truth" {
    # Four binomial errors are 0.044.
    vr-sample -t gaussian -d 1 -s rwm -n 2000 --chains 400 -b | vr-report -q --per-chain -f x1 -F json >report.json
    near "$(jq '[.estimates[] | select(.lower < 0 and .upper > 0)] | length / 400' report.json)" 0.95 0.044
}

@test "--per-chain gives what each chain gives alone" {
    awkward 300 3 >chain.csv
    vr-report -q -F csv --per-chain -f quick chain.csv | grep ',2$' | sed 's/,2$//' >apart
    grep -E '^(2|.chain),' chain.csv | vr-report -q -F csv -f quick | tail -1 | cmp - apart
}

@test "--replicates gives the mean and variance of the chains' means" {
    printf '%s\n' .chain,x 1,0 1,2 2,1 2,3 3,5 3,7 >chain.csv
    vr-report -q --replicates -F csv chain.csv >report.csv
    near "$(values mean <report.csv)" 3 1e-15
    near "$(values variance <report.csv)" 7 1e-14
    head -3 chain.csv >one.csv
    refused 1 'needs several chains' vr-report --replicates one.csv
    refused 2 'compares means alone' vr-report --replicates --quantiles=0.5 chain.csv
}

@test "chains that shared a fit are said to" {
    vr-sample -t mixture -n 500 --chains 3 >chain.csv
    vr-fit -m stein -k 1 chain.csv | vr-cv | vr-report --replicates >shared
    vr-fit -m stein -k 1 --per-chain chain.csv | vr-cv | vr-report --replicates >apart
    grep -q 'shared one fit' shared
    run ! grep -q 'shared one fit' apart
}

@test "quantiles and the distribution function" {
    seq 101 | column | vr-report -q -F csv --quantiles --cdf 0,25.5,101 >report.csv
    [[ $(cut -d, -f13- report.csv | head -1) == q5,q50,q95,cdf_0,cdf_25.5,cdf_101 ]]
    near "$(values q5 <report.csv)" 6 1e-13
    near "$(values q95 <report.csv)" 96 1e-13
    near "$(values cdf_0 <report.csv)" 0 0
    near "$(values cdf_25.5 <report.csv)" 0.24752475 1e-8
    near "$(values cdf_101 <report.csv)" 1 0
    refused 2 'from 0 to 1' vr-report --quantiles=5,95 report.csv
}

@test "importance weights move a normal sample to another mean, with the delta method's error" {
    vr-sample -t gaussian -d 1 -s iid -n 40000 | values x1 |
        awk 'BEGIN { print "x,weight__" } { print $1 "," exp($1 / 2) }' >chain.csv
    vr-report -F csv --quantiles=0.5 --cdf 0.5 chain.csv >report.csv
    agrees report.csv x 0.5
    # The asymptotic variance is 1.25 exp(1/4), so the error is 0.00633; it is known to about 3%.
    near "$(values se <report.csv)" 0.00633 0.0008
    near "$(values sd <report.csv)" 1 0.025
    near "$(values q50 <report.csv)" 0.5 0.03
    near "$(values cdf_0.5 <report.csv)" 0.5 0.012
    awk -F, 'NR == 9 { $2 = 1e6 } 1' OFS=, chain.csv | warnings | grep 'a few rows carry'
}

@test "what is undefined is NA, and the report says why" {
    awkward 100 1 | awk -F, 'NR == 1 { print "same,absent,nan,inf,huge,tiny,gaps,flips"; next }
        { print 3 ",," (NR == 9 ? "NaN" : $2) "," (NR == 9 ? "Inf" : $2) "," $2 * 1e200 "," \
            $2 * 1e-200 "," (NR % 2 ? "" : NR) "," NR % 2 }' >chain.csv
    vr-report -F csv chain.csv >report.csv 2>remarks
    for name in same absent nan inf huge tiny; do
        [[ $(grep "^$name," report.csv | cut -d, -f3-5,7,8) == NA,NA,NA,NA,NA ]]
    done
    near "$(values estimate gaps <report.csv)" 51 1e-13
    [[ $(values rhat flips <report.csv) == NA ]]
    grep 'no variation in same' remarks
    grep 'infinite values in nan and inf' remarks
    grep 'huge and tiny are too large or too small' remarks
    grep 'left out of absent and gaps' remarks
    vr-report -q -F json chain.csv | jq -e '.estimates[3] | .estimate == null and .se == null'
    seq 3 | column | warnings | grep 'too few draws'
}

@test "an adjusted series that cannot be measured gets no error, and claims no gain" {
    adjusted 1e-9 1 0 | sed '9s/^[^,]*/1e200/' >wild.csv
    vr-report -q -F json wild.csv | jq -e '.estimates[0].se == null and .gain == null'
    printf '%s\n' .chain,x 1,0 1,Inf 2,1 2,3 | vr-report -q --replicates -F json |
        jq -e '.estimates[0] | .variance == null and .vrf == null'
}

@test "exact controls keep an error of rounding, which covers the truth" {
    vr-sample -t gaussian -d 2 -p mean=3 -n 1000 | vr-fit -m stein -k 1 | vr-cv >adjusted.csv
    vr-report -q -F csv adjusted.csv >report.csv
    agrees report.csv x1 3
    holds 'se > 0 && se < 1e-12' "se=$(values se x1 <report.csv)"
    vr-report adjusted.csv | grep '^Gain: exact'
}

@test "warns of chains that disagree in place or in scale, and of short ones" {
    awkward 2000 2 | awk -F, '{ print $0 "," (NR == 1 ? "run" : $1) }' >chain.csv
    [[ -z $(warnings -f quick chain.csv) ]]
    warnings -f 'moved=quick + run' chain.csv | grep 'R-hat is above 1.01 for moved'
    warnings -f 'wide=quick * run' chain.csv | grep 'R-hat is above 1.01 for wide'
    warnings -f run chain.csv | grep 'R-hat is above 1.01 for run'
    warnings -f slow chain.csv | grep 'effective sample size is under 100 for slow'
}

@test "warns of a chain that is stuck throughout or for a stretch, but not of a value that recurs" {
    awkward 1000 3 | cut -d, -f1,2 >chain.csv
    awk -F, '$1 == 2 { $2 = 0.1 } 1' OFS=, chain.csv >stuck.csv
    warnings stuck.csv | grep 'chain 2 is stuck'
    warnings --per-chain stuck.csv | grep 'chain 2 is stuck'
    awk -F, 'NR > 2650 { $2 = 0.1 } 1' OFS=, chain.csv | warnings | grep 'chain 3 is stuck'
    awkward 3000 1 | warnings -f 'rare=max(slow, 0)' >rare
    run ! grep stuck rare
    seq 50 | sed 's/.*/1/' | column | warnings | grep 'nothing varies'
}

@test "warns of burn-in" {
    awkward 2000 2 | awk -F, 'NR > 2001 { $2 += 20 * 0.95 ^ (NR - 2002) } 1' OFS=, >chain.csv
    warnings -f quick chain.csv | grep 'chain 2 starts with what looks like burn-in in quick'
}

@test "a start that is burn-in among 4 chains is chance among 32, unless it lies further out" {
    # walkers COUNT START: batches of ten rows lie at 1 and -1 in turn, but the very first at START.
    walkers() {
        awk -v count="$1" -v start="$2" 'BEGIN {
            print "x,.chain"
            for (r = 0; r < 200 * count; r++)
                print (r < 10 ? start : int(r / 10) % 2 * 2 - 1) + sin(r) / 100 "," int(r / 200) + 1 }'
    }
    [[ $(walkers 4 7 | warnings) == *burn-in* ]]
    [[ $(walkers 32 7 | warnings) != *burn-in* ]]
    [[ $(walkers 32 12 | warnings) == *burn-in* ]]
}

@test "warns of a chain that is given twice" {
    vr-sample -t gaussian -n 500 >chain.csv
    warnings chain.csv chain.csv | grep 'chain 2 is a copy'
    warnings --replicates chain.csv chain.csv | grep 'chain 2 is a copy'
}

@test "warns of step bias, and of an estimate far from the plain mean" {
    vr-sample -t gaussian -s ula --step 0.5 | warnings | grep 'biased by the step'
    vr-sample -t mixture -s ula --step 0.5 | vr-fit -q -m stein -k 2 | vr-cv | warnings |
        grep 'omits the bias'
    # The plain error is 0.022.
    adjusted 0 1 0 0.2 | warnings | grep 'over 4 plain errors from the plain mean for f'
    [[ -z $(adjusted 0 1 0 0.02 | warnings) ]]
}

@test "warns of Stan's divergences" {
    need_shared
    awk -F, '/^lp__/ { for (i = 1; i <= NF; i++) if ($i == "divergent__") at = i }
        /^-/ && ++row > 1997 { $at = 1 } 1' OFS=, "$VR_SHARED/chains/stan-csv/pima_1.csv" >stan.csv
    warnings stan.csv | grep '3 divergent transitions in 1000 draws'
    [[ -z $(warnings "$VR_SHARED"/chains/stan-csv/pima_?.csv) ]]
}

@test "sound chains are not warned of" {
    # Any of these 100 could earn a warning; the likeliest, a shift, has 1 chance in 16,000 in each.
    vr-sample -t mixture -d 2 -n 4000 --chains 100 --emit grad -b | vr-fit -m stein -k 1 -f x1 |
        vr-cv | warnings --per-chain >long
    # Of these, a few have an R-hat over 1.01 by chance.
    vr-sample -t gaussian -d 1 -s rwm -n 1500 --chains 100 -b >short.bin
    warnings -f x1 --per-chain short.bin | grep R-hat
    warnings -f x1 --replicates short.bin >short
    cat long short
    [[ ! -s long && ! -s short ]]
}

@test "formats for programs send warnings to standard error" {
    seq 100 | column >chain.csv
    run --separate-stderr vr-report -F csv chain.csv
    [[ $status == 0 && ${#lines[@]} == 2 && ${stderr:?} == *'vr-report: warning: R-hat'* ]]
    refused 2 "jsn.*json" vr-report -F jsn chain.csv
}

@test "the report does not depend on the threads" {
    awkward 3001 2 >chain.csv
    cmp <(vr-report -q -j 1 -F csv chain.csv) <(vr-report -q -j 3 -F csv chain.csv)
}
