#!/usr/bin/env bats
# Real Stan models, made by rstan.mk. The truth is what Stan wrote in its own diagnostic files.
load ../helpers

FITS=$VR_BUILD/rstan
RECIPES=$BATS_TEST_DIRNAME/../../man/vr-recipes.7

# recipe PACKAGE BEFORE AFTER: the manual's R functions, and its line for that package between two more.
recipe() {
    sed -n '/^.Ss A finished fit/,/^.Dl/p' "$RECIPES" | sed -n '/^.Bd/,/^.Ed/p' | grep -v '^\.' >manual.R
    {
        grep -v '^[a-z].*  # ' manual.R
        echo "$2"
        grep "^save_.*  # $1" manual.R
        echo "${3:-}"
    } >recipe.R
    Rscript recipe.R
}

# The manual's command for run.csv.
summarise() {
    eval "$(sed -n 's/^.Dl \(vr-summary .*run.csv\)$/\1/p' "$RECIPES") -F csv" | grep -e ^name -e ,mean,
}

# gradients < CHAIN: those columns alone, one value to a line.
gradients() {
    # Counted from the right, since a name such as "z[1,2]" holds a comma.
    awk -F, '
        /^#/ { next }
        !count { for (j = 1; j <= NF; j++) if ($j ~ /^"?grad_/) wanted[++count] = NF - j; next }
        { for (k = 1; k <= count; k++) print $(NF - wanted[k]) }'
}

# same_gradients CHAIN TOLERANCE [OTHER]: as in the other, or in the RStan fit's diagnostic files.
same_gradients() {
    vr-cat -q "$FITS"/{output,diagnostic}_?.csv >stan.csv
    paste <(gradients <"${3:-stan.csv}") <(gradients <"$1") |
        awk -v tolerance="$2" '
            NF != 2 || ($1 - $2) ^ 2 > tolerance ^ 2 * (1 + $1 ^ 2) { print; bad = 1 }
            END { exit bad || NR != 2 * 250 * 19 }'
}

@test "vr-grad gives Stan's gradients from draws of six digits" {
    vr-grad -t "$FITS/model.so" -D "$FITS/data.json" "$FITS"/output_?.csv >chain.csv
    same_gradients chain.csv 1e-3
}

@test "vr-grad refuses the run if one datum has moved by a hundredth" {
    Rscript -e "load('$FITS/rstan.RData'); data\$Y[1] <- data\$Y[1] + 0.01" \
        -e 'rstan::stan_rdump(names(data), "other.json", envir = list2env(data))'
    refused 1 'lp__ differs' vr-grad -q -t "$FITS/model.so" -D other.json "$FITS"/output_?.csv
}

@test "the RStan recipe gives Stan's gradients for a fit loaded from a file, and stops at other data" {
    recipe RStan "load('$FITS/rstan.RData')" \
        "data\$Y[1] <- 0; stopifnot(inherits(try(save_stanfit(fit, data)), 'try-error'))"
    same_gradients run.csv 1e-5
    summarise >report.csv
    holds 'vrf > 1.5' "vrf=$(values vrf <report.csv | sort -g | tail -n 1)"
}

@test "the brms recipe keeps brms's names, and agrees with vr-grad on the same draws" {
    recipe brms "library(brms); fit <- readRDS('$FITS/brms.rds')"
    vr-grad -q -t "$FITS/model.so" -D "$FITS/data.json" run.csv \
        --state 'b_x,Intercept,simo*,bsp_modose,sigma,sd_site*,z_1*,L_1*' >bridged.csv
    same_gradients run.csv 1e-8 bridged.csv
    summarise | grep ^sd_site__x,
}

@test "a brms fit without all its parameters stops the recipe, until it is updated as the manual says" {
    recipe brms "library(brms); fit <- readRDS('$FITS/brms.rds')
        fit <- update(fit, save_pars = save_pars(), chains = 1, iter = 100, warmup = 50, refresh = 0)
        stopifnot(grepl('missing', try(save_stanfit(fit\$fit, standata(fit)))))
        $(grep '^fit <- update' "$RECIPES")"
    grep -q 'z_1.*grad_unc_19' run.csv
}

@test "the rstanarm recipe repeats the draws, and gives the means that flat priors imply" {
    recipe rstanarm "library(rstanarm)
        fit <- stan_glm(mpg ~ wt, data = mtcars, prior = NULL, prior_intercept = NULL, seed = 1,
                        chains = 10, iter = 400, refresh = 0)" "cat(mean(as.matrix(fit)[, 'wt']), file = 'plain')"
    summarise >report.csv
    near "$(values plain wt <report.csv)" "$(<plain)" 1e-6
    agrees report.csv '(Intercept)' 37.285126167 1e-6 # least squares
    agrees report.csv wt -5.344471573 1e-6
    holds 'vrf > 100' "vrf=$(values vrf wt <report.csv)"
}

@test "the rstanarm recipe serves a thinned hierarchical fit, as Stan's own two files do" {
    recipe rstanarm "library(rstanarm)
        fit <- stan_lmer(mpg ~ wt + (1 | cyl), data = mtcars, seed = 1, chains = 2, iter = 1000, thin = 2,
                         refresh = 0, sample_file = 'output.csv')" \
        "invisible(update(fit, diagnostic_file = 'diagnostic.csv'))"
    cmp <(vr-cat -q run.csv | gradients) <(vr-cat -q output_?.csv diagnostic_?.csv | gradients)
    summarise | grep -F 'b[(Intercept) cyl:4]'
}
