#!/usr/bin/env bats
# Stein controls, from a chain to its report.
load helpers

estimate() {
    vr-fit "$@" | vr-cv | vr-report -qF csv
}

# The intercept of the regression of x1^3 on the second-order controls in x1 and x2, by
# Gram-Schmidt on the raw columns: it shares no step with the Gram matrices of vr-fit.
least_squares() {
    awk -F, '
        function remove(from, column,    i, product, norm) {
            for (i = 1; i <= n; i++) {
                product += a[i, from] * a[i, column]
                norm += a[i, column] ^ 2
            }
            for (i = 1; i <= n; i++)
                a[i, from] -= product / norm * a[i, column]
            return product / norm
        }
        NR > 1 {
            n++; x = $1; y = $2; gx = $4; gy = $5
            a[n, 1] = gx; a[n, 2] = gy
            a[n, 3] = 2 + 2 * x * gx; a[n, 4] = 2 + 2 * y * gy; a[n, 5] = y * gx + x * gy
            a[n, 6] = 1; a[n, 7] = x ^ 3
        }
        END {
            for (j = 1; j <= 6; j++)
                for (k = j + 1; k <= 7; k++)
                    intercept = remove(k, j)
            printf "%.17g\n", intercept
        }'
}

# A bare table of x1, x2, lp__, grad_x1 and grad_x2.
bare_chain() {
    vr-sample --emit grad "$@" | grep -v '^#' | cut -d, -f1-5
}

edit_rows() {
    awk -F, -v OFS=, -v OFMT=%.17g -v CONVFMT=%.17g "NR > 1 { $1 } 1"
}

@test "order 2 gives the first and second moments of a Gaussian exactly" {
    printf '2,0.6\n0.6,1\n' >cov.csv
    for sampler in iid rwm mala; do
        vr-sample -t gaussian -p mean=1,-2 -p cov=cov.csv -s "$sampler" -n 2000 |
            estimate -k 2 -f 'x1,x2,a=x1^2,b=x1*x2,c=x2^2' >report.csv
        for truth in x1=1 x2=-2 a=3 b=-1.4 c=5; do
            near "$(values estimate "${truth%=*}" <report.csv)" "${truth#*=}" 1e-9
        done
    done
}

@test "the full field, the diagonal and a subset are exact for what they span" {
    vr-sample -t gaussian -d 3 -p mean=1 -n 2000 >chain.csv
    for form in field=full terms=diagonal subset=x1; do
        estimate -m stein -k 2 -p "$form" -f 'a=x1^2' chain.csv >report.csv
        near "$(values estimate a <report.csv)" 2 1e-9
    done
    holds 'se > 1e-3' "se=$(estimate -m stein -k 2 -p subset=x1 -f x2 chain.csv | values se)"
}

@test "one fold equals an independent least-squares fit, even with 1e6 added to a column" {
    bare_chain -t mixture -p shift=1,0.5 -n 2000 >chain.csv
    expected=$(least_squares <chain.csv)
    near "$(estimate -k 2 --folds 1 -f 'f=x1^3' chain.csv | values estimate)" "$expected" 1e-9
    # shellcheck disable=SC2016
    edit_rows '$1 += 1e6' <chain.csv >moved.csv
    near "$(estimate -k 2 --folds 1 -f 'f=(x1-1e6)^3' moved.csv | values estimate)" "$expected" 1e-6
}

@test "posterior means agree with those found by importance sampling" {
    while IFS=, read -r set link variance intercept name mean se _; do
        [[ -f $set-$link.csv ]] ||
            vr-sample -t "$link" -D "$DATA/$set.csv" -p "prior-variance=$variance" \
                -p "intercept=$intercept" -b | estimate -k 2 >"$set-$link.csv"
        agrees "$set-$link.csv" "$name" "$mean" "$se"
    done < <(tail -n +2 "$DATA/posterior-means.csv")
    [[ -s ripley-logistic.csv && -s banknote-probit.csv ]]
}

# median_gain OPTION... CHAINS: the median VRF across replicates.
median_gain() {
    vr-fit --per-chain "$@" | vr-cv | vr-report -qF csv --replicates | values vrf | sort -g |
        awk '{ gain[NR] = $1 } END { print gain[int((NR + 1) / 2)] }'
}

# From 30 chains a VRF is known to within a factor of 2; the bounds lie further below than that.
@test "on Pima, order 2 cuts the variance 5,000 times and order 3 100,000 times" {
    not_sanitized
    vr-sample -t logistic -D "$DATA/pima.csv" --chains 30 --emit grad -bo chains
    holds 'gain >= 5000' "gain=$(median_gain -k 2 chains)"
    holds 'gain >= 100000' "gain=$(median_gain -k 3 chains)"
}

@test "on a slowly mixing mixture, spectral beats variance 1.5 times" {
    not_sanitized
    vr-sample -t mixture -p shift=1.2 --step 1.08 --chains 200 --emit grad -bo chains
    holds 'spectral >= 1.5 * variance' \
        "spectral=$(median_gain -k 2 -f 'f=x1+x2' --criterion spectral chains)" \
        "variance=$(median_gain -k 2 -f 'f=x1+x2' --criterion variance chains)"
}

@test "the langevin criterion comes near the exact answer on a Gaussian" {
    vr-sample -t gaussian -p mean=1 | estimate -k 1 --criterion langevin >report.csv
    agrees report.csv x1 1
    holds 'vrf > 100' "vrf=$(values vrf x1 <report.csv)"
}

@test "a Stan run has the plain statistics that R's posterior gives, and gains 1,500 times" {
    need_shared
    chains=$VR_SHARED/chains
    estimate -k 2 "$chains"/stan-diagnostic/pima_diag_?.csv "$chains"/stan-csv/pima_?.csv >pima.csv
    estimate -k 2 "$chains"/stan-csv/schools_?.csv "$chains"/stan-diagnostic/schools_diag_?.csv \
        >schools.csv
    grep -E '^(pima|schools),' "$chains/expected.csv" | grep -v lp__ >expected.csv
    while IFS=, read -r set _ name _ mean sd rhat bulk tail mcse; do
        for pair in plain="$mean" plain_se="$mcse" sd="$sd" rhat="$rhat" ess_bulk="$bulk" \
            ess_tail="$tail"; do
            holds 'abs(found / expected - 1) <= 1e-6' "expected=${pair#*=}" \
                "found=$(values "${pair%=*}" "$name" <"$set.csv")"
        done
    done <expected.csv
    holds 'least > 1500' "least=$(values vrf <pima.csv | sort -g | sed -n 1p)"
}

# shellcheck disable=SC2016
@test "controls whose mean is not zero are refused with the cause" {
    bare_chain -t gaussian -s iid -n 2000 >chain.csv
    edit_rows '$4 = -$4; $5 = -$5' <chain.csv >negated.csv
    refused 1 'negated.csv: .*grad_x1 has the wrong sign' vr-fit -k 2 negated.csv
    edit_rows 'first = $4; $4 = $5; $5 = first' <chain.csv >swapped.csv
    refused 1 'swapped.csv: .*wrong order' vr-fit -k 2 swapped.csv
    edit_rows 'if ($1 < 0) next' <chain.csv >half.csv
    refused 1 'half.csv: .*may not vanish at a bound of x1' vr-fit -k 2 half.csv
    vr-fit -k 2 --force -o forced.csv half.csv
}

@test "short random-walk chains are not refused" {
    vr-sample -t logistic -D "$DATA/ripley.csv" -s rwm -n 500 --chains 100 -b |
        vr-fit -k 2 --per-chain --coef-only -qo ripley.csv
    vr-sample -t exp-power -d 5 -s rwm -n 500 --chains 100 -b |
        vr-fit -k 1 --per-chain --coef-only -qo quartic.csv
}

@test "coefficients from one chain adjust another" {
    vr-sample -t mixture --seed 1 | vr-fit -k 3 -f 'a=x1^2' --coef-only >coefficients.csv
    vr-sample -t mixture --seed 2 | vr-cv -c coefficients.csv | vr-report -F csv >report.csv
    agrees report.csv a 1.25
    holds 'vrf > 10' "vrf=$(values vrf a <report.csv)"
}

@test "bad input gets one line with the file, the place and the remedy, and no output file" {
    vr-sample -t gaussian -n 200 >good.csv
    sed '20s/^[^,]*/abc/' good.csv >word.csv
    sed '20s/,[^,]*$//' good.csv >short.csv
    vr-sample -t gaussian -n 200 --emit none >bare.csv
    vr-sample -t gaussian -n 20 >few.csv
    vr-sample -t gaussian -n 200 -d 3 >wider.csv
    vr-fit -k 1 --coef-only good.csv >coefficients.csv

    refused 1 '^vr-fit: absent.csv: .*; check the path' vr-fit -o out absent.csv
    refused 1 "^vr-fit: word.csv:20: 'abc' in column 'x1' .*; " vr-fit -o out word.csv
    refused 1 '^vr-fit: short.csv:20: .*cells.*; ' vr-fit -o out short.csv
    refused 1 '^vr-fit: bare.csv: .*gradients.*; .*vr-grad' vr-fit -o out -m stein bare.csv
    refused 1 '^vr-fit: few.csv: 20 rows .* 27 controls; ' vr-fit -o out -k 6 few.csv
    refused 1 '^vr-cv: wider.csv: .*coefficients.csv are for other columns.*; ' \
        vr-cv -o out -c coefficients.csv wider.csv
    refused 1 '^vr-cv: good.csv: there are no coefficients; ' vr-cv -o out good.csv
    [[ ! -e out ]]
}
