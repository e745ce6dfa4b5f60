#!/usr/bin/env bats
# The manual and the help agree with the tools.
load helpers

# The examples of a manual page or of the README, as a script. A command starts with "$ ", and goes
# on after a backslash, a pipe or &&, and to the end of a here-document.
examples() {
    sed -E 's/\\&//g; s/\\-/-/g; s/\\\(aq/'\''/g; s/\\\(ga/`/g; s/\\\(dq/"/g; s/\\e/\\/g' "$1" |
        awk '
            /^(\.Bd -literal|```console)/ { within = 1; next }
            /^(\.Ed|```)/ { within = 0 }
            until != "" { print; if ($0 == until) until = ""; next }
            !within || !(sub(/^\$ /, "") || goes_on) { next }
            { print; goes_on = /(\\|\||&&) *$/ }
            match($0, /<<.?[A-Z]+/) { until = substr($0, RSTART, RLENGTH); gsub(/[^A-Z]/, "", until) }'
}

# run_examples PAGE...: each page's commands in order, in a new folder with the test data.
run_examples() {
    local page folder
    for page; do
        folder=$PWD/${page##*/}.d
        mkdir "$folder"
        cp "$DATA"/*.csv "$folder"
        [[ ! -d $DATA/chains ]] || cp -R "$DATA"/chains/. "$folder"
        cp -R "$DATA/demo" "$folder"
        examples "$page" >script
        (cd "$folder" && CPATH=$ROOT/lib/model bash -euxo pipefail ../script </dev/null >../out 2>../log) ||
            { echo "in $page:" && tail log && return 1; }
        cat script >>scripts
    done
    grep -q vr- scripts
}

@test "examples are taken whole from a page, and one that fails is noticed" {
    printf '%s\n' '$ outside' '.Bd -literal' '$ vr-report \e' '  absent.csv |' '  cat' 'output' '.Ed' >page.1
    [[ $(examples page.1) == $'vr-report \\\n  absent.csv |\n  cat' ]]
    run -1 run_examples page.1
}

@test "the examples in the README run" {
    run_examples "$ROOT/README.md"
}

@test "the examples in the pages of the tools run" {
    run_examples "$ROOT"/man/*.1
}

@test "the examples in the other pages run" {
    run_examples "$ROOT"/man/*.[57]
}

@test "the example in the library's page runs, once that is installed" {
    not_sanitized
    make -s -C "$ROOT" install BUILD="$VR_BUILD" PREFIX="$PWD/vr"
    PKG_CONFIG_PATH=$PWD/vr/lib/pkgconfig run_examples "$ROOT"/man/*.3
    near "$(sed -n 's/^ys //p' out)" 3.1599685 1e-3
}

options_in() {
    grep -Eo '\bFl [A-Za-z\\-]+' | sed 's/\\//g; s/Fl /-/' | sort -u
}

@test "every option is in both -h and the manual" {
    for tool in "$VR_BUILD"/bin/*; do
        page=$ROOT/man/${tool##*/}.1
        "$tool" -h | grep -Eo '^ +(-., )?--[a-z-]+' | grep -Eo -- '-[A-Za-z-]+' | sort -u >in-help
        # The options that all the tools share may be left to vr(7), and reading options to vr-cat(1).
        {
            cat "$page" && sed -n '/^.Ss Options of every tool/,/^.El/p' "$ROOT/man/vr.7"
            ! grep -qx -e --burn in-help || cat "$ROOT/man/vr-cat.1"
        } | options_in >mentioned
        grep '^\.It Fl' "$page" | options_in >described
        { comm -23 in-help mentioned && comm -13 in-help described; } | sed "s/^/${tool##*/} /" >>stray
    done
    cat stray
    [[ ! -s stray ]]
}

@test "every page that the manual and the README refer to is there" {
    {
        sed -nE 's/.*Xr ((lib)?vr[a-z-]*) ([0-9]).*/man\/\1.\3/p' "$ROOT"/man/*
        grep -Eo '\]\([^):]+\)' "$ROOT/README.md" | tr -d ']()'
    } | sort -u | (cd "$ROOT" && xargs ls)
}

@test "help fits 80 columns, and goes to standard output" {
    for tool in "$VR_BUILD"/bin/*; do
        "$tool" -h | awk 'length > 80 { print; wide = 1 } END { exit wide || NR < 10 }'
        [[ $("$tool" --version) =~ ^${tool##*/}\ [0-9]+\.[0-9]+\.[0-9]+$ ]]
    done
}

@test "a mistyped option, choice, setting or column gets the nearest match" {
    vr-sample -t logistic -D "$DATA/pima.csv" -n 100 >chain.csv
    for tool in "$VR_BUILD"/bin/*; do
        refused 2 "did you mean '--output'" "$tool" --ouptut=x chain.csv
    done
    refused 2 'any of --step, --step-decay' vr-sample --st 1
    refused 2 "did you mean 'gaussian'" vr-sample -t gausian
    refused 2 "did you mean 'mean'" vr-sample -t gaussian -p men=1
    refused 2 "did you mean 'stein'" vr-fit -m stien chain.csv
    refused 2 "did you mean 'json'" vr-report -F jsno chain.csv
    refused 1 "did you mean 'intercept'" vr-fit -f intercpt chain.csv
    refused 1 "did you mean 'glu'" vr-report -f 'p=gul>1' chain.csv
    refused 1 "did you mean 'skin'" vr-cat --select skni chain.csv
}
