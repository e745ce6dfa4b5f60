#!/usr/bin/env bats
# CosmoSIS, MultiNest and PolyChord, and the bounds in side files.
load helpers
load reading

# points PRINT: an awk statement, run for an even grid of x from -3 to 5. With the log likelihood l
# and weight w of a normal, the weighted mean of x is 1.5, and the plain mean is 1.
points() {
    awk "function fortran(v, digits, places,    e) {
            e = v == 0 ? 0 : substr(sprintf(\"%.14e\", v < 0 ? -v : v), 18) + 1
            return sprintf(\"  %.\" digits \"fE%+0\" places + 1 \"d\", v / 10^e, e)
        }
        function pc(v) { return fortran(v, 15, 3) }
        function mn(v) { return fortran(v, 18, 2) }
        BEGIN { OFS = \"\t\"; OFMT = \"%.15g\"
            for (i = 0; i <= 80; i++) { x = -3 + i / 10; l = -2 * (x - 1.5)^2; w = exp(l); $1 } }"
}

# cosmosis SAMPLER 'LAST COLUMNS' [LINE...]: the head of a chain with the one parameter p--x.
cosmosis() {
    printf '#p--x\t%s\n#sampler=%s\n#n_varied=1\n' "${2// /$'\t'}" "$1"
    (($# < 3)) || printf '%s\n' "${@:3}"
}

@test "CosmoSIS: weights of every sampler, plain or as logarithms, in any case" {
    { cosmosis polychord 'post weight' && points 'print x, l, w' && echo '#nsample=81'; } >1.txt
    { cosmosis nautilus 'log_weight post' && points 'print x, l - 2000, l'; } >2.txt
    { cosmosis pmc 'component post LOG_WEIGHT' && points 'print x, i % 3, l, l'; } >3.txt
    { cosmosis importance 'old_weight post log_weight' && points 'print x, exp(x), l, l - x'; } >4.txt
    for file in ?.txt; do
        near "$(estimate p--x "$file")" 1.5 1e-9
        near "$(estimate lp__ "$file")" -0.5 1e-9
    done
    { cosmosis multinest post && points 'print x, l'; } >lost.txt
    refused 1 'multinest need weights' vr-report lost.txt
}

@test "CosmoSIS: only the last sample counts, less the points that have no weight" {
    { cosmosis multinest 'post weight' && points 'print x + 9, l, w' && points 'print x, l, w' &&
        printf '7\tnan\t0\n'; } >unfinished.txt
    [[ $(remarks unfinished.txt) == *'warning: '*'lacks its closing #nsample'* ]]
    printf '#nsample=82\n#log_z=-3\n' | cat unfinished.txt - >chain.txt
    near "$(estimate p--x chain.txt)" 1.5 1e-9
    near "$(estimate post chain.txt)" -0.5 1e-9
}

@test "CosmoSIS: whole steps of the walkers; searches and joined runs are refused" {
    { cosmosis emcee post '#walkers=4 #as many as that' && points 'print i % 4, l'; } >emcee.txt
    [[ $(remarks emcee.txt) == *'only 1 of the 4 walkers'* ]]
    [[ $(vr-report -q -F csv --per-chain emcee.txt | values estimate p--x | xargs) == '0 1 2 3' ]]
    cat emcee.txt emcee.txt >joined.txt
    refused 1 'joined.txt:86: another run' vr-report joined.txt
    { cosmosis grid post && points 'print x, l'; } >grid.txt
    refused 1 'grid sampler are not posterior draws' vr-report grid.txt
}

@test "CosmoSIS: the bounds are those of the values, narrowed by the priors" {
    with_prior() {
        cosmosis metropolis post '## START_OF_PARAMS_INI' '## [p]' '## x = 0 1 2' '## END_OF_PARAMS_INI' \
            '## START_OF_VALUES_INI' '## [P]' $'## X = -4\t1  6 ; wide' '## END_OF_VALUES_INI' \
            '## START_OF_PRIORS_INI' '## [p]' "## x = $1" '## END_OF_PRIORS_INI'
        points 'print x + 3, l'
    }
    [[ $(with_prior 'gaussian 1 2' | line bounds) == p--x:-4:6 ]]
    [[ $(with_prior 'uniform -1 20' | line bounds) == p--x:-1:6 ]]
    [[ $(with_prior 'exponential 2' | line bounds) == p--x:0:6 ]]
    [[ $(with_prior 'gaussian 1 2' | line state) == p--x ]]
}

@test "CosmoSIS: a chain keeps its weights through editors and spreadsheets" {
    { cosmosis nautilus 'log_weight post' && points 'print x, l, l'; } >chain.txt
    for edit in '1i Results\n' '1i # Exported: today' '1s/^#//' '1s/[^\t]*/"&"/g' 's/\t/,/g' \
        's/$/\r/' '1s/$/\tremark/; 4,/never/s/$/\tseen/'; do
        near "$(sed "$edit" chain.txt | estimate p--x)" 1.5 1e-9
    done
}

@test "PolyChord: weights, names and bounds, and a likelihood that is no lp__" {
    points 'print pc(w) pc(-2 * l) pc(x) pc(2 * x)' >run.txt
    points 'print pc(1) pc(-2 * l) pc(x) pc(2 * x)' >run_equal_weights.txt
    points 'print pc(l) pc(x) pc(2 * x)' | tee run_prior.txt >run_dead.txt
    printf 'x  x\ntwice*  2x\n' >run.paramnames
    echo 'x -3 N' >run.ranges
    near "$(estimate x run.txt)" 1.5 1e-9
    near "$(estimate loglike run.txt)" -0.5 1e-9
    near "$(estimate twice run_equal_weights.txt)" 2 1e-9
    [[ $(header run_equal_weights.txt) == x,twice,loglike && $(line bounds run.txt) == x:-3:Inf ]]
    [[ $(vr-report run.txt) != *'R-hat is above'* ]]
    refused 1 'give only one' vr-report run.txt run_equal_weights.txt
    for file in run_dead.txt run_prior.txt; do
        refused 1 'not its posterior sample; give run.txt' vr-report $file
    done

    mkdir moved
    cp run_equal_weights.txt moved/chain.txt
    cp run.paramnames moved/chain.paramnames
    [[ $(header moved/chain.txt) == x,twice,loglike ]]
}

@test "MultiNest: the weighted file, and that of equal weights with its likelihood last" {
    points 'print mn(w / 12.533141373) mn(-2 * l) mn(x)' >1-.txt
    [[ $(remarks 1-.txt) == *'warning: '*'--from nested'* ]]
    points 'print mn(x) mn(l)' | tee 1-ev.dat 1-phys_live.points >1-post_equal_weights.dat
    near "$(estimate x1 1-.txt)" 1.5 1e-9
    near "$(estimate x1 1-post_equal_weights.dat)" 1 1e-9
    near "$(estimate loglike 1-post_equal_weights.dat)" "$(points 'print l' | mean_of)" 1e-9
    for file in 1-ev.dat 1-phys_live.points; do
        refused 1 'not its posterior sample; give 1-.txt' vr-report $file
    done
}

# The limits are those of scipy.stats, whose arguments Cobaya passes on.
@test "Cobaya: every spelling of a prior gives its limits, or a warning" {
    printf '# weight minuslogpost a chi2\n1 2 1.5 4\n2 3 1.25 6\n' >run.1.txt
    while IFS='|' read -r prior bounds; do
        printf 'params:\n  a:\n    prior:%b\n    ref: 1\n' "${prior//\\n/\\n      }" >run.updated.yaml
        echo "$prior"
        [[ $(line bounds run.1.txt) == "$bounds" && $(line state run.1.txt) == a ]]
        [[ -z $(remarks run.1.txt) ]]
    done <<'END'
 [-1, 2.5]|a:-1:2.5
\n- 0\n- 1e1|a:0:10
 {min: 1, max: 3}|a:1:3
\ndist: uniform\nloc: 1\nscale: 4|a:1:5
\ndist: halfnorm\nloc: 0.5\nscale: 2|a:0.5:Inf
\ndist: expon|a:0:Inf
\ndist: beta\na: 2\nb: 3\nscale: 2|a:0:2
\ndist: loguniform\na: 0.1\nb: 10|a:0.1:10
\ndist: truncnorm\na: -1\nb: 2\nloc: 1\nscale: 0.5|a:0.5:2
\ndist: norm\nloc: 1\nscale: 2|
END
    printf 'params:\n  a:\n    prior:\n      dist: wrapcauchy\n' >run.updated.yaml
    [[ $(remarks run.1.txt) == *'warning: the limits of the prior for a'*--bounds ]]
}

@test "MontePython: a limit of -1 means none, however it is written" {
    echo '2 1.5 -7 0.3' >2020-01-01_9__1.txt
    printf 'a a\nb b\n' >2020-01-01_9_.paramnames
    for none in -1 -1.0 -1. -1e0 None; do
        printf "data.parameters['%s'] = [0.5, %s, %s, 0.1, 1, 'cosmo']\n" a $none 3 b 0 $none >log.param
        [[ $(line bounds 2020-01-01_9__1.txt) == a:-Inf:3,b:0:Inf ]]
    done
}
