#!/usr/bin/env bats
# Formulas give what C gives.
load helpers

at() { printf 'x\n%s\n' "$1" | vr-cat --select "y=$2" | values y; }

@test "functions keep their digits where the textbook formula loses them" {
    # asinh(-x) and acosh(x) are -/+ log(2x) to 1/x^2, and asinh(x) and atanh(x) are x to x^3.
    near "$(at -1e9 'asinh(x)')" -21.416413017506358 1e-13
    near "$(at 1e200 'acosh(x)')" 461.2101657793691 1e-12
    [[ $(at 1e-20 'asinh(x)') == 1e-20 && $(at 1e-20 'atanh(x)') == 1e-20 ]]
    [[ $(at 2.5 'rint(x)') == 2 && $(at 0.49999999999999994 'rint(x)') == 0 ]]
    [[ $(at 536870912 'log2(x)==29') == 1 && $(at 1000 'log10(x)==3') == 1 ]]
}

@test "any constant but 0 is true" {
    for formula in '0.5&&1' '0||0.25' '(1/4)&&x' 'sin(pi/8)&&.5e0' '1e10&&1' 'x>1&&x<2.5'; do
        [[ $(at 2 "$formula") == 1 ]]
    done
    [[ $(at 2 '0.5&&0') == 0 && $(at 2 '(0||0)+3*x') == 6 ]]
}

@test "two operands with no operator are never read as one" {
    printf 'x\n2\n' >x.csv
    # shellcheck disable=SC2016
    for formula in '2x' '`x`2' 'x`x`' 'x x' '1&&2x'; do
        refused 1 'missing or extra operator' vr-cat --select "y=$formula" x.csv
    done
}
