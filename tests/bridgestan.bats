#!/usr/bin/env bats
# BridgeStan libraries, through a mock of the interface. `make rstan` tries a real Stan model.
load helpers

RUN=$BATS_TEST_DIRNAME/data/chains/schools.csv
MODEL=$BATS_FILE_TMPDIR/model.so
SCHOOLS=(-t "$MODEL" -D "$BATS_FILE_TMPDIR/schools.json")

# build LIBRARY [OPTION]...
build() {
    cc -shared -fPIC -o "$@" "$ROOT/tests/bridgestan/mock.c" -lm
}

setup_file() {
    build "$MODEL"
    echo '{"y": [28, 8, -3, 7, -1, 1, 18, 12], "se": [15, 10, 16, 11, 9, 11, 10, 18]}' >"${SCHOOLS[3]}"
}

# Exact draws of the mock's simplex, with the six digits and the lp__ of a Stan file.
shares() {
    awk 'function gamma(shape,    sum) { while (shape--) sum -= log(1 - rand()); return sum }
        BEGIN {
            srand(1)
            print "lp__,p.1,p.2,p.3"
            for (r = 0; r < 1000; r++) {
                total = (a = gamma(2)) + (b = gamma(3)) + (c = gamma(5))
                printf "%.6g,%.6g,%.6g,%.6g\n", 2 * log(a) + 3 * log(b) + 5 * log(c) - 10 * log(total),
                    a / total, b / total, c / total
            }
        }'
}

@test "a real Stan run gets its coordinates and gradients, and with them a better estimate" {
    vr-grad "${SCHOOLS[@]}" "$RUN" >chain.csv 2>messages
    run -1 grep -e lp__ -e print messages
    run -1 grep 'print statement' chain.csv
    near "$(values unc_tau.1 <chain.csv | head -n 1)" -0.8289623 1e-7 # log(0.436502)
    vr-fit chain.csv | vr-cv | vr-report -F csv >report.csv
    agrees report.csv mu.1 4.3968 # by quadrature
    holds 'vrf > 2' "vrf=$(values vrf mu.1 <report.csv)"
    vr-grad "${SCHOOLS[@]}" chain.csv | values grad_unc_tau.1 | cmp - <(values grad_unc_tau.1 <chain.csv)
}

@test "other data or another order of columns is refused by the run's lp__; without it, a warning" {
    sed 's/28/27/' "${SCHOOLS[3]}" >other.json
    refused 1 "its lp__ differs from the model's" vr-grad -q -t "$MODEL" -D other.json "$RUN"
    refused 1 "its lp__ differs" vr-grad -q "${SCHOOLS[@]}" --state 'eta.1,tau.1,mu.1' \
        --state eta.2,eta.3,eta.4,eta.5,eta.6,eta.7,eta.8 "$RUN"
    vr-cat --select '*' "$RUN" | vr-grad "${SCHOOLS[@]}" | vr-report >report
    grep -q 'the run has no lp__' report
}

@test "parameters are found under the names of Stan, R and ArviZ, in any order, or by --state" {
    gradient() { vr-grad -q -t "$MODEL" "$@" | values grad_unc_p.1; }
    for names in p.3,p.1,p.2 'p[3],p[1],p[2]' 'p[2],p[0],p[1]'; do
        near "$(gradient <<<"$names"$'\n0.5,0.4,0.1')" -2 1e-12
    done
    near "$(gradient --state a,b,c <<<$'c,a,b\n0.5,0.4,0.1')" -2 1e-12
    refused 1 "no column for the model's parameter 'p.3'" vr-grad -t "$MODEL" <<<$'p.1,p.2\n0.5,0.4'
    refused 1 '--state has 2 columns for 3 parameters' vr-grad -t "$MODEL" --state a,b <<<$'a,b\n1,2'
}

@test "a variable that has the name of a coordinate stays" {
    vr-grad -q -t "$MODEL" <<<$'p.1,p.2,p.3,unc_p.1\n0.25,0.25,0.5,7' >chain.csv
    [[ $(vr-report -qF csv chain.csv | values estimate unc_p.1) == 7 ]]
}

@test "a simplex rounded to six digits keeps every draw, and its means become exact" {
    shares | vr-grad -t "$MODEL" >chain.csv
    (($(values p.1 <chain.csv | wc -l) == 1000))
    vr-fit chain.csv | vr-cv | vr-report -F csv >report.csv
    near "$(values estimate p.1 <report.csv)" 0.2 1e-6
    near "$(values estimate p.3 <report.csv)" 0.5 1e-6
}

@test "the evidence has the constants that the run's lp__ lacks" {
    shares | vr-evidence -t "$MODEL" -F csv >evidence.csv
    holds 'abs(found) < 4 * se && se < 0.02' "found=$(values log_evidence <evidence.csv)" \
        "se=$(values se <evidence.csv)"
}

@test "vr-sample draws the coordinates, and does not name them as the parameters" {
    vr-sample -t "$MODEL" -s nuts -n 1000 | vr-report -F csv >report.csv
    agrees report.csv unc_p.1 -1.0833333 # digamma(2) - digamma(5)
    run -1 grep '^p' report.csv
}

@test "a draw outside its constraint, or rounded onto a bound, is refused by its row" {
    refused 1 'row 2: p is not a valid simplex; give the model' \
        vr-grad -t "$MODEL" <<<$'p.1,p.2,p.3\n0.2,0.3,0.5\n0.2,0.3,0.501'
    refused 1 'row 1: unc_p.1 is -inf.*sig_figs' vr-grad -t "$MODEL" <<<$'p.1,p.2,p.3\n0,0.5,0.5'
}

@test "faults of the data and of the library get one line" {
    echo '{}' >empty.json
    refused 1 'failed: variable does not exist; give the data' vr-grad -t "$MODEL" -D empty.json "$RUN"
    refused 1 'absent.json: cannot open' vr-grad -t "$MODEL" -D absent.json "$RUN"
    refused 2 'reads data from JSON' vr-grad -t "$MODEL" -D "$DATA/pima.csv" "$RUN"
    refused 2 "did you mean 'seed'" vr-grad -t "$MODEL" -p sed=1 "$RUN"
    build old.so -Dbs_major_version=unknown
    refused 1 'it is of BridgeStan 1; build it with version 2' vr-grad -t old.so "$RUN"
    build partial.so -Dbs_param_unconstrain=unknown
    refused 1 'it lacks bs_param_unconstrain' vr-grad -t partial.so "$RUN"
}
