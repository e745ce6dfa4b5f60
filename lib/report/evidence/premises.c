#include "report/evidence/premises.h"

#include <string.h>

#include "chain/stan/metric.h"
#include "control/data/column_stats.h"
#include "io/table/samplers.h"
#include "model/registry.h"
#include "stats/series.h"

static const double FEWEST_DRAWS = 100; /* effective ones */
static const double MANY_STEPS = 10;    /* in a standard deviation */
static const double UNMIXED = 1.1, DOUBTFUL = 1.01;

static int check_kind(const struct vr_draws *draws, struct vr_scope *scope)
{
    const struct vr_roles *roles = &draws->roles;
    const char *wrong = vr_meta_get(&roles->meta, VR_WRONG_STATE);

    if (roles->weight != VR_NONE)
        return vr_fail(scope, "the rows are weighted, and the evidence needs plain draws; give the "
                              "chain from before it was reweighted, or for a nested sampler take "
                              "the evidence that it reports");
    if (vr_sampler_of(&roles->meta)->biased)
        return vr_fail(scope,
                       "the step of %s keeps its draws from the density; sample with mala or nuts",
                       vr_meta_get(&roles->meta, "sampler"));
    if (roles->lp == VR_NONE)
        return vr_fail(scope, "there is no lp__; say where the log posterior is with --lp, or give "
                              "the model with -t or --logp");
    if (roles->state.count == 0)
        return vr_fail(scope, "the columns that lp__ is the density of are not known; %s",
                       vr_meta_is(&roles->meta, "sampler", "stan")
                           ? "give --stan MODEL.stan, or the diagnostic files as well"
                           : "list the sampled parameters with --state");
    if (wrong != NULL)
        return vr_fail(scope, "%s; give --stan MODEL.stan in place of --state", wrong);
    return 0;
}

/* Raise *worst to the R-hat of a column. */
static int check_column(const struct vr_table *table, size_t column, const size_t *lengths,
                        double *worst, const char **name, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_series series = {.values = vr_table_load(table, column, &local),
                                     .count = table->rows,
                                     .lengths = lengths,
                                     .chains = table->chain_count};

    if (series.values == NULL)
        return -1;
    for (size_t r = 0; r < table->rows; r++)
        if (!isfinite(series.values[r]))
            return vr_fail(scope, "%s is %g at %s; drop the warm-up with --burn",
                           vr_table_name(table, column), series.values[r],
                           vr_table_place(table, r, &local));

    double rhat = vr_rhat(&series);
    if (rhat > *worst) {
        *worst = rhat;
        *name = vr_table_name(table, column);
    }
    return 0;
}

static int check_mixing(struct vr_draws *draws, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_table *table = draws->table;
    const struct vr_columns *state = &draws->roles.state;
    size_t *lengths = VR_NEW(&local, size_t, table->chain_count);
    const char *name = NULL;
    double rhat = 0;

    if (lengths == NULL)
        return -1;
    for (size_t c = 0; c < table->chain_count; c++)
        lengths[c] = table->chains[c].rows;
    for (size_t j = 0; j <= state->count; j++)
        if (check_column(table, j < state->count ? state->at[j] : draws->roles.lp, lengths, &rhat,
                         &name, scope) != 0)
            return -1;
    if (rhat > UNMIXED)
        return vr_fail(scope,
                       "R-hat is %.2f for %s, so the chains have not mixed; drop the warm-up with "
                       "--burn, or run them longer",
                       rhat, name);
    if (rhat > DOUBTFUL)
        vr_remark(draws, "warning",
                  "R-hat is above %g for %s, so the chains may not have mixed; run them longer",
                  DOUBTFUL, name);
    return 0;
}

/* Over few whole numbers, the sum that the evidence needs is not the integral. */
static int check_continuous(const struct vr_draws *draws, struct vr_scope *scope)
{
    for (size_t j = 0; j < draws->roles.state.count; j++) {
        VR_LOCAL(local, scope);
        const double *x = vr_table_load(draws->table, draws->roles.state.at[j], &local);
        bool discrete = draws->state_survey[j].sd < MANY_STEPS;

        if (x == NULL)
            return -1;
        for (size_t r = 0; discrete && r < draws->table->rows; r++)
            discrete = x[r] == floor(x[r]);
        if (discrete)
            return vr_fail(scope,
                           "%s takes only whole values, and the evidence needs continuous "
                           "parameters; sum it out of the model",
                           vr_state_name(draws, j));
    }
    return 0;
}

int vr_check_premises(struct vr_draws *draws, struct vr_scope *scope)
{
    if (check_kind(draws, scope) != 0 || vr_draws_survey(draws) != 0 ||
        vr_need_state(draws, "the evidence", scope) != 0 || check_mixing(draws, scope) != 0 ||
        check_continuous(draws, scope) != 0)
        return -1;
    if (!(draws->ess >= FEWEST_DRAWS))
        return vr_fail(scope,
                       "the chains are worth %.0f independent draws, and the evidence needs %.0f; "
                       "run them longer",
                       draws->ess, FEWEST_DRAWS);
    return 0;
}

#define MEANING "this is the log marginal likelihood only if "

static void remark_on_constants(struct vr_draws *draws, const struct vr_target *target)
{
    const struct vr_meta *meta = &draws->roles.meta;
    const char *dropped = target == NULL ? vr_meta_get(meta, VR_DROPS_CONSTANTS) : NULL;
    const char *kind = target != NULL ? target->kind->name : vr_meta_get(meta, "target");

    if (dropped != NULL)
        vr_remark(draws, "warning",
                  "the statement at %s leaves constants out of lp__, so this is not the log "
                  "marginal likelihood; write each y ~ dist(...) as target += dist_lpdf(y | ...), "
                  "with no _lupdf or _lupmf, and sample again",
                  dropped);
    else if (vr_target_built_in(kind) != NULL)
        vr_remark(draws, "warning",
                  "the target %s leaves constants out of its log density, so this is the log of "
                  "that density's integral; add them for the log marginal likelihood",
                  kind);
    else if (target == NULL && vr_meta_is(meta, "sampler", "stan"))
        vr_remark(draws, "note",
                  MEANING
                  "lp__ keeps every constant of the likelihood and of proper priors. Stan's "
                  "~ statements drop constants; target += keeps them, as brms and rstanarm "
                  "mean to, though a prior that a bound cuts short must still be rescaled");
    else
        vr_remark(draws, "note",
                  MEANING "%s keeps every constant of the likelihood and of proper priors, flat "
                          "ones too; samplers do not need them, so they are often left out",
                  target != NULL ? "the target" : "lp__");
}

void vr_remark_on_meaning(struct vr_draws *draws, const struct vr_target *target)
{
    remark_on_constants(draws, target);
    for (size_t j = 0; j < draws->roles.state.count; j++) {
        const char *name = vr_state_name(draws, j);

        if (vr_starts_with(name, "unc_") && strchr(name, '(') != NULL &&
            !vr_meta_is(&draws->roles.meta, "sampler", "stan")) {
            vr_remark(draws, "note",
                      "the density is taken to be that of %s, with the Jacobian in it; if it is "
                      "that of the parameter itself, give the parameter to --state, with --bounds",
                      name + strlen("unc_"));
            break;
        }
    }
}
