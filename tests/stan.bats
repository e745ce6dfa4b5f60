#!/usr/bin/env bats
# vr-cat --stan, the checks on --state for Stan's files, and the output of CmdStan's log_prob.
load helpers

SCHOOLS=$DATA/chains/schools
PIMA=$DATA/chains
CMDSTAN=$DATA/chains/cmdstan

# declared 'DECLARATIONS' FILE...: read the files by a program with that parameters block.
declared() {
    printf 'parameters {\n%s\n}\n' "$1" >model.stan
    vr-cat --stan model.stan "${@:2}"
}

# state_of < STREAM: the values of the state in its order, a line for each.
state_of() {
    awk -F, '/^# state: / { gsub(/`/, ""); count = split(substr($0, 10), names) } /^#/ { next }
        !seen++ { for (i = 1; i <= NF; i++) at[$i] = i; next }
        { for (j = 1; j <= count; j++) print $at[names[j]] }'
}

# same TOLERANCE FILE FILE: two lists of numbers agree.
same() {
    paste "$2" "$3" | awk -v tolerance="$1" '
        NF != 2 || ($1 - $2)^2 > tolerance^2 { print "line " NR ": " $0; bad = 1; exit }
        END { exit bad || NR == 0 }'
}

# gives 'DECLARATIONS' HEADER ROW VALUE...: the state at that one draw.
gives() {
    printf '%s\n' "$2" "$3" >draw.csv
    declared "$1" draw.csv | state_of >found
    for value in "${@:4}"; do awk "BEGIN { printf \"%.17g\n\", $value }"; done >expected
    same 1e-12 found expected
}

# log_prob DIAGNOSTIC [JACOBIAN]: what CmdStan's log_prob would write, from Stan's own numbers.
log_prob() {
    printf '# %s\n' 'stan_version_major = 2' 'method = log_prob' '  log_prob' "    jacobian = ${2:-true (Default)}"
    awk -F, '/^#/ { next } { row = $1
        for (i = NF - (NF - 7) / 3 + 1; i <= NF; i++) row = row "," ($1 == "lp__" ? $i : -$i)
        print row }' "$1"
}

@test "each kind of declaration is transformed as Stan's reference manual says" {
    gives 'real a; real<lower=2> b; real<upper=-1> c; real<lower=-1, upper=3> d;' a,b,c,d 7,5,-3,2 \
        7 'log(3)' 'log(2)' 'log(3)'
    gives 'real<offset=2> a; real<multiplier=4> b; real<multiplier=2, offset=-1e1> c;' a,b,c 7,5,-3 5 1.25 3.5
    gives 'ordered[3] a; positive_ordered[K] b;' a.1,a.2,a.3,b.1,b.2 -1,1,4,2,7 \
        -1 'log(2)' 'log(3)' 'log(2)' 'log(5)'
    gives 'array[2] ordered[2] a;' a.1.1,a.2.1,a.1.2,a.2.2 1,10,3,15 1 'log(2)' 10 'log(5)'
    gives 'real<lower=0> a, b; row_vector<upper=1>[2] c;' a,b,c.1,c.2 2,3,-1,-4 \
        'log(2)' 'log(3)' 'log(2)' 'log(5)'
}

@test "constraints follow Stan's arithmetic, and may use earlier parameters" {
    gives 'real<lower=1/2> a; real<lower=1./2> b; real<lower=-2^2> c; real<lower=-pi(), upper=1_0> d;' \
        a,b,c,d 3,3,3,3 'log(3)' 'log(2.5)' 'log(7)' 'log((3 + atan2(0, -1)) / 7)'
    gives 'real<lower=negative_infinity(), upper=sqrt(4) * (3 - 1)> a;' a 1 'log(3)'
    gives 'real m; real<lower=0> s; vector<offset=m, multiplier=2 * s>[J] t;' m,s,t.1,t.2 1,2,9,-1 \
        1 'log(2)' 2 -0.5
    gives 'vector[2] m; array[2] vector<offset=m>[2] t; real<lower=m[2]> u;' \
        m.1,m.2,t.1.1,t.2.1,t.1.2,t.2.2,u 1,2,10,20,30,40,5 1 2 9 28 19 38 'log(3)'
}

@test "arrays come in Stan's order, in either syntax and under any usual names" {
    header=a.1.1.1,a.2.1.1,a.1.2.1,a.2.2.1,a.1.1.2,a.2.1.2,a.1.2.2,a.2.2.2 row=111,211,121,221,112,212,122,222
    for declaration in 'array[2, N] vector[2] a;' 'real a[2, f(N, 1), 2];' 'row_vector[2] a[2, 2];'; do
        gives "$declaration" $header $row 111 112 121 122 211 212 221 222
    done
    gives 'array[2] matrix[2, 2] a;' $header $row 111 121 112 122 211 221 212 222
    for header in '"b[1]","b[2]",bb' '"b[0]","b[1]",bb'; do
        printf '%s\n' "$header" 2,5,1 >draw.csv
        declared 'ordered[2] b;' draw.csv | tail -n 2 | grep '^2,5,1,2,1.0986'
    done
}

@test "the state is that of Stan's own diagnostic files" {
    need_shared
    chains=$VR_SHARED/chains
    vr-cat --stan "$SCHOOLS.stan" "$chains"/stan-csv/schools_1.csv | state_of >found
    vr-cat "$chains"/stan-{csv/schools,diagnostic/schools_diag}_1.csv --state 'unc_*' | state_of >expected
    same 2e-5 found expected

    vr-cat -q --select 'q*,M*,A*' "$chains"/stan-csv/types_1.csv |
        declared 'real<lower=0, upper=1> q[1]; matrix[2, 3] M; real A[2, 3];' | state_of >found
    vr-cat -q "$chains"/stan-diagnostic/types_diag_1.csv --state 'unc_q*,unc_M*,unc_A*' | state_of >expected
    same 2e-5 found expected
}

@test "bounded, shifted and ordered parameters get the coordinates that CmdStan sampled" {
    vr-cat --stan "$CMDSTAN/model.stan" "$CMDSTAN/output_1.csv" | state_of | sed -n 1,180p >found
    awk -F, '/^-/ { for (i = 8; i <= 16; i++) print $i }' "$CMDSTAN/diagnostic_1.csv" >expected
    same 1e-6 found expected
}

@test "comments, strings, other blocks and included files are read as Stan reads them" {
    mkdir -p program/parts
    cat >program/model.stan <<'STAN'
/* parameters { real decoy; }
*/ functions { void f() { print("} parameters { // "); }
#include "absent.stan"
}
transformed data { real parameters_ = 1; } # an old comment {
parameters { // }
  real /* <lower=0> */ mu[1];
#include <parts/scale.stan>
}
transformed parameters { real<lower=0> other; }
STAN
    printf 'real<lower=0> tau[1];\r\n#include /parts/rest.stan\r\n' >program/parts/scale.stan
    printf 'vector[J] eta; simplex[K] unused[0];' >program/parts/rest.stan
    vr-cat --stan program/model.stan "$SCHOOLS.csv" | state_of >found
    vr-cat -q --state 'mu.1,log(tau.1),eta*' "$SCHOOLS.csv" | state_of >expected
    same 0 found expected

    echo '#include parts/rest.stan' >program/parts/rest.stan
    refused 1 'includes itself' vr-cat --stan program/model.stan "$SCHOOLS.csv"
    rm program/parts/rest.stan
    refused 1 'scale.stan:2: the included file program/parts/rest.stan is not there' \
        vr-cat --stan program/model.stan "$SCHOOLS.csv"
}

@test "what cannot be transformed is refused by name, with the way out" {
    printf '%s\n' a.1,a.2,b 0.25,0.75,1 >draw.csv
    for type in 'simplex[2]' 'unit_vector[2]' 'sum_to_zero_vector[2]' 'cov_matrix[K]' 'tuple(real, real)'; do
        refused 1 "model.stan:2: a is of type ${type%%[[(]*}, .*diagnostic_file" declared "$type a;" draw.csv
    done
    refused 1 'b has an upper bound that uses U, .*copy of the program' declared 'real<upper=U> b;' draw.csv
    refused 1 'b has a lower bound that calls min\(\)' declared 'real<lower=min(y)> b;' draw.csv
    refused 1 "has '>'" declared 'real<lower=(1 > 0) ? 0 : 1> b;' draw.csv
    refused 1 "model.stan:3: ';' should come before '}'" declared 'real b' draw.csv
    refused 1 'never closed' declared 'real b; /*' draw.csv
    refused 1 'declares no parameters' vr-cat --stan draw.csv draw.csv
    refused 2 'give one' declared 'real b;' --state b draw.csv
}

@test "a program that is not the run's is noticed" {
    refused 1 'sigma has no column' declared 'real sigma;' "$SCHOOLS.csv"
    refused 1 'eta should have 9 columns' declared 'vector[9] eta;' "$SCHOOLS.csv"
    refused 1 'eta should have 1 column,' declared 'real eta;' "$SCHOOLS.csv"
    refused 1 'Stan sampled 10 coordinates, and model.stan finds 9' declared 'real mu; vector[J] eta;' "$SCHOOLS.csv"
    refused 1 'eta.1 is -.* does not allow' declared 'vector<lower=0>[J] eta;' "$SCHOOLS.csv"
    declared 'real mu; real tau; vector[J] eta;' "$SCHOOLS.csv" 2>&1 >/dev/null | grep -F 'sampled log(tau.1)'

    printf '%s\n' p 0.5 1 >draws.csv
    refused 1 'row 2: p is 1, which rounding .*sig_figs' declared 'real<lower=0, upper=1> p;' draws.csv
    refused 1 'b has no column .* if it is empty' declared 'real p; vector[K] b;' draws.csv
}

@test "with --stan the support is known" {
    declared 'vector[K] beta;' "$PIMA"/output_?.csv | vr-fit | vr-cv | vr-report >report
    grep -q '^Method: density' report
    run -1 grep -i assumed report
}

@test "--state on Stan's files says what it assumes, and is checked against the adapted metric" {
    remarks() { vr-cat --state "$@" 2>/dev/null | grep -E '^# (note|warning)'; }
    remarks 'mu.1,log(tau.1),eta*' "$SCHOOLS.csv" >said
    grep -F 'assumed to have sampled log(tau.1), and mu.1, eta.1' said
    run -1 grep 'warning.*--stan' said
    remarks 'mu.1,tau.1,eta*' "$SCHOOLS.csv" | grep -F 'warning: by its adapted metric Stan sampled log(tau.1)'
    remarks 'mu.1,log(tau.1)' "$SCHOOLS.csv" | grep 'warning: Stan sampled 10 coordinates, and --state gives 2'
    remarks 'mu.1,log(tau.1),theta*' "$SCHOOLS.csv" | grep 'warning: Stan sampled eta.1'
    # Near 1, a parameter and its log have the same variance.
    remarks 'beta*' "$PIMA"/output_?.csv | grep -F 'warning: Stan may have sampled log(beta.3),'
    remarks 'beta*' --bounds none "$PIMA"/output_?.csv >said
    run -1 grep warning said
}

@test "a multiplier or an ordering that --state leaves out is noticed" {
    warnings() {
        vr-cat --state "log(rate),logit(chance),$1,top*" "$CMDSTAN"/output_?.csv 2>&1 >/dev/null | sed -n /warning/p
    }
    warnings 'level,cut.1,log(cut.2-cut.1)' | grep -F 'sampled level on another scale'
    warnings 'level/15,cut*' | grep -F 'sampled log(cut.2-cut.1)'
    [[ -z $(warnings 'level/15,cut.1,log(cut.2-cut.1)') ]]
}

@test "CmdStan's own log_prob output gives the means of conjugate parts exactly" {
    vr-cat --stan "$CMDSTAN/model.stan" --gradients="$CMDSTAN"/grad_{2,1}.csv "$CMDSTAN"/output_?.csv |
        vr-fit -k 1 | vr-cv | vr-report -F csv >report
    for pair in rate=4.5 chance=0.3181818 level=118 top.1.1=-2 top.1.2=-2.5 top.2.1=-3 top.2.2=-3.5; do
        near "$(values estimate "${pair%=*}" <report)" "${pair#*=}" 1e-6
    done
    agrees report cut.2 0.5641896
}

@test "log_prob's output gives the gradients of the diagnostic files, in any order" {
    log_prob "$PIMA/diagnostic_1.csv" >1.csv
    log_prob "$PIMA/diagnostic_2.csv" >2.csv
    vr-cat --select 'grad_*' "$PIMA"/{output,diagnostic}_?.csv | grep -v '^#' >expected
    declared 'vector[K] beta;' --gradients 2.csv --gradients 1.csv "$PIMA"/output_?.csv >chain.csv
    vr-cat --select 'grad_*' chain.csv | grep -v '^#' | cmp - expected
    vr-fit chain.csv | vr-cv | vr-report -F csv >report
    agrees report beta.3 1.12098 0.001
    holds 'vrf > 50' "vrf=$(values vrf beta.3 <report)"
}

@test "log_prob's output is refused unless it has the run's lp__" {
    with() { declared 'vector[K] beta;' --gradients "$1" "$PIMA/output_1.csv"; }
    log_prob "$PIMA/diagnostic_1.csv" >good.csv
    log_prob "$PIMA/diagnostic_2.csv" >other.csv
    refused 1 'no log_prob file has its lp__' with other.csv
    awk -F, -v OFS=, '/^-/ { $1 += 0.002 * $2 } 1' good.csv >tilted.csv
    refused 1 'no log_prob file has its lp__' with tilted.csv
    head -n -3 good.csv >stopped.csv
    refused 1 'run log_prob to the end' with stopped.csv
    head -n 50 good.csv >stopped.csv
    refused 1 '45 rows for the 150 draws' with stopped.csv
    sed 's/g_beta.8/g_sigma/' good.csv >renamed.csv
    refused 1 'g_sigma stands where' with renamed.csv
    log_prob "$PIMA/diagnostic_1.csv" false >bare.csv
    refused 1 'leaves out the Jacobian' declared 'vector<lower=-9>[K] beta;' -q --gradients bare.csv "$PIMA/output_1.csv"
    refused 1 'once for each chain' declared 'vector[K] beta;' --gradients good.csv "$PIMA"/output_?.csv
    refused 1 'give --stan' vr-cat --gradients good.csv "$PIMA/output_1.csv"
    refused 1 'after a --gradients of its own' vr-cat good.csv
}
