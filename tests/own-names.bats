#!/usr/bin/env bats
# A model's variables may start as vr's own columns do. Their names must change no figure.
load helpers
load reading

CHAINS=$DATA/chains

# with_variable NAME < STAN FILE: with one more column, which is 10 plus the last.
with_variable() {
    awk -F, -v name="$1" '/^#/ { print; next } { print $0 "," (rows++ ? $NF + 10 : name) }'
}

figures() { vr-fit -q -k 1 | vr-cv -q | vr-report -q -F csv | sed 's/^[^,]*,//'; }

# same_under_any_name COMMAND...: which makes a chain of output.csv.
same_under_any_name() {
    with_variable other <"$CHAINS/output_1.csv" >output.csv
    "$@" | figures >expected
    (($(wc -l <expected) >= 10))
    for name in grad_beta.1 unc_beta.1 grad_unc_beta.1 unc_total noise_beta.1 plain_beta.1; do
        echo "$name"
        with_variable $name <"$CHAINS/output_1.csv" >output.csv
        "$@" | figures | cmp - expected
    done
}

@test "with Stan's diagnostic files" {
    same_under_any_name vr-cat -q output.csv "$CHAINS/diagnostic_1.csv"
}

@test "with gradients from a file" {
    vr-cat -q --select 'grad_*' "$CHAINS/diagnostic_1.csv" | grep -v '^#' | sed 1d >gradients
    same_under_any_name vr-cat -q --state 'beta*' --gradients gradients output.csv
}

@test "with gradients from vr-grad" {
    same_under_any_name vr-grad -q -t logistic -D "$DATA/pima.csv" --state 'beta*' output.csv
}

@test "beside a transform of the state" {
    with_variable unc_total <"$CHAINS/schools.csv" >output.csv
    [[ $(names --state 'mu.1,log(tau.1),eta*' output.csv) == *' unc_total '* ]]
    [[ $(names --stan "$CHAINS/schools.stan" output.csv) == *' unc_total '* ]]
}

@test "in the files of other samplers" {
    printf 'rate 1 3\ngrad_rate 4 6\n' >CODAindex.txt
    printf '%s\n' '1 0.5' '2 0.7' '3 0.1' '1 9' '2 8' '3 7.5' >CODAchain1.txt
    printf 'state\trate\tgrad_rate\n0\t0.5\t9\n10\t0.7\t8\n20\t0.1\t7.5\n' >beast.log
    printf '# weight minuslogpost rate grad_rate\n1 2 0.5 9\n2 3 0.7 8\n' >cobaya.txt
    for file in CODAchain1.txt beast.log cobaya.txt; do
        [[ $(names $file) == *'rate grad_rate'* && $(names --has grad $file) != *grad_rate* ]]
    done
}

@test "a model that does write its gradient needs no flag, unless the draws leave doubt" {
    as_stan() { echo '# stan_version_major = 2' && cat; }
    vr-sample -t gaussian -d 1 -s iid -n 200 | vr-cat --select 'lp__,x1,grad_x1' | grep -v '^#' >plain.csv
    [[ $(as_stan <plain.csv | figures) == $(figures <plain.csv) ]]
    head -n 20 plain.csv | as_stan >short.csv
    [[ $(remarks short.csv) == *"'grad_x1' is taken for a variable"*'--has grad' ]]
    [[ $(names short.csv) == 'x1 grad_x1 lp__' && $(names --has grad short.csv) == 'x1 lp__' ]]
}

@test "in a table grad_rate is a gradient, with a note if it does not behave as one" {
    vr-sample -t gaussian -d 1 -s iid -n 200 | vr-cat --select 'x1,grad_x1' | grep -v '^#' >true.csv
    [[ -z $(remarks true.csv) ]]
    grep -v '^#' "$DATA/misread/stan_grad_name.csv" | cut -d , -f 8- >table.csv
    [[ $(vr-report table.csv) == *"'grad_rate' is taken for the gradient"* ]]
    [[ $(names --set variables=grad_rate table.csv) == 'rate grad_rate' ]]
}

@test "among the predictors of vr-sample" {
    run_with() {
        sed "1s/.*/$1,y/" <(cut -d , -f 1-4,8 "$DATA/pima.csv") >data.csv
        vr-sample -q -t logistic -D data.csv -n 300 "${@:2}"
    }
    [[ $(run_with a,grad_a,prop_a,noise_a | figures) == "$(run_with a,b,c,d | figures)" ]]
    [[ $(run_with a,grad_a,c,d --emit none | names) == *' a grad_a c d '* ]]
}

@test "in a NetCDF file" {
    for name in other grad_sigma unc_total; do
        cp "$CHAINS/nutpie.nc" run.nc
        /usr/bin/python3 -c "import h5py; h5py.File('run.nc', 'r+')['posterior'].move('p', '$name')"
        vr-cat -q run.nc | figures | sort >$name
    done
    (($(wc -l <other) == 5))
    cmp other grad_sigma
    cmp other unc_total
}
