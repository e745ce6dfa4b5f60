#!/usr/bin/env bats
# Users' own targets: formulas and plug-ins.
load helpers

# plugin NAME [SED-SCRIPT]: build the example, changed by the script, as NAME.so.
plugin() {
    sed "${2:-}" "$ROOT/tests/examples/gamma.c" |
        cc -shared -fPIC -I"$ROOT/lib/model" -o "$1.so" -xc - -lm
}

@test "--logp differentiates its formula to 1e-8" {
    vr-sample --logp '3*a-exp(a)-(b-a)^2/2' -p names=a,b -n 500 |
        vr-report -qF csv -f 'da=abs(grad_a-(3-exp(a)+b-a)),db=abs(grad_b-(a-b))' --quantiles 1 >gaps.csv
    near "$(values q100 da <gaps.csv)" 0 1e-8
    near "$(values q100 db <gaps.csv)" 0 1e-8
}

@test "--logp takes NaN to lie outside the support, and says so" {
    vr-sample --logp '4*log(x1)-x1' -n 20000 2>notes | vr-report -F csv >report.csv
    agrees report.csv x1 5
    grep 'outside its support' notes
}

@test "a formula with an error gets its position" {
    refused 1 '--logp: .*position 4: ' vr-sample --logp 'x1^^2'
    refused 1 "position 2: nothing is named 'x'; did you mean 'x1'" vr-sample --logp '-x^2'
    refused 1 "position 3: '=' would assign" vr-sample --logp 'x1=2'
    refused 1 '--drift: .*bracket is not closed' vr-sample -s euler --drift '-(x1' --step 0.1
}

@test "a formula that is no density is refused" {
    refused 1 'uses 1 of its 2 coordinates' vr-sample --logp '-x2^2'
    refused 1 'improper' vr-sample --logp x1
    refused 1 'not finite at the start.*-p start' vr-sample --logp 'log(x1-100)-x1'
    refused 1 'NaN at .*define it everywhere' vr-sample -s euler --drift 'log(x1-1)' --step 0.1
}

@test "the example plug-in gives the mean of a log-gamma variable" {
    plugin gamma
    vr-sample -t gamma.so -p shape=3 --chains 2 | vr-fit -k 2 | vr-cv | vr-report -F csv >report.csv
    agrees report.csv log_y 0.9227843351 # digamma(3)
}

@test "a plug-in's gradient is checked against differences" {
    plugin wrong 's/= shape - exp/= shape + exp/'
    refused 1 'wrong.so: .*gradient for log_y is 3, but differences .* give 1;' vr-sample -t ./wrong.so
    plugin subtle 's/= shape - exp(x\[0\])/= shape - 1 - x[0]/'
    refused 1 'correct the gradient' vr-sample -t ./subtle.so
}

@test "a plug-in that will not load, or that fails, gets the cause" {
    refused 1 'absent.so.*No such file' vr-sample -t ./absent.so
    plugin nameless 's/vr_model_open/open_model/'
    refused 1 'no function vr_model_open' vr-sample -t ./nameless.so
    plugin empty '/model->dim = 1/d'
    refused 1 'must set log_density, and dim' vr-sample -t ./empty.so
    plugin nan 's/return shape \*/return x[0] > 1 ? NAN : shape */'
    refused 1 'log density is NaN at \(' vr-sample -t ./nan.so
    plugin gamma
    refused 1 'gamma.so: the shape must be above 0' vr-sample -t ./gamma.so -p shape=-1
    refused 2 "'shap'; did you mean 'shape'" vr-sample -t ./gamma.so -p shap=3
}
