#include "chain/stan/log_prob.h"

#include <string.h>

#include "chain/stan/elements.h"
#include "stats/grid.h"
#include "stats/order.h"
#include "stats/series.h"

#define PREFIX "g_"

/* A draw next to a bound loses far more to rounding than the others, so a few rows may disagree. */
static const double AGREEING_SHARE = 0.95;
static const double LEAST_TOLERANCE = 1e-6;

struct pairing {
    const struct vr_table *log_prob, *table;
    const double *theirs, *ours; /* lp__ */
    double tolerance;
    bool *taken; /* for each chain of log_prob */
    double *gaps;
    struct vr_scope *scope;
};

bool vr_is_log_prob(const struct vr_table *table)
{
    for (size_t j = 1; j < table->width; j++)
        if (!vr_starts_with(vr_table_name(table, j), PREFIX))
            return false;
    return table->width > 1 && vr_equal(vr_table_name(table, 0), "lp__");
}

/* Stan's indices do not label the values of an array, so only the variables' names can be checked.
 */
static int check_columns(const struct vr_table *log_prob, const struct vr_table *table,
                         const struct vr_stan_state *state, struct vr_scope *scope)
{
    if (log_prob->width - 1 != state->sources.count)
        return vr_fail(scope,
                       "%s: it has %zu gradients for %zu coordinates; run log_prob with the model "
                       "and data of this run",
                       vr_table_source(log_prob), log_prob->width - 1, state->sources.count);
    for (size_t j = 0; j < state->sources.count; j++) {
        const char *theirs = vr_table_name(log_prob, j + 1) + strlen(PREFIX),
                   *ours = vr_table_name(table, state->sources.at[j]);

        if (vr_stan_stem_length(theirs) != vr_stan_stem_length(ours) ||
            strncmp(theirs, ours, vr_stan_stem_length(ours)) != 0)
            return vr_fail(scope,
                           "%s: " PREFIX "%s stands where the gradient for %s should; run log_prob "
                           "with the model and data of this run",
                           vr_table_source(log_prob), theirs, ours);
    }
    for (size_t c = 0; c < log_prob->chain_count && state->transformed; c++)
        if (vr_meta_is(&log_prob->chains[c].origin->meta, "jacobian", "0"))
            return vr_fail(scope,
                           "%s: it leaves out the Jacobian, which the sampler's density has; run "
                           "log_prob with jacobian=1",
                           log_prob->chains[c].origin->name);
    return 0;
}

static double deviation(const double *values, size_t count)
{
    return sqrt(vr_variance(values, NULL, count, vr_mean(values, NULL, count)));
}

/* Both lp__ are rounded, and log_prob was given rounded draws. */
static int find_tolerance(struct pairing *pairing, const struct vr_stan_state *state)
{
    size_t rows = pairing->table->rows, their_rows = pairing->log_prob->rows;
    double from_draws = 0;

    for (size_t j = 0; j < state->columns.count; j++) {
        VR_LOCAL(local, pairing->scope);
        const double *x = vr_table_load(pairing->table, state->sources.at[j], &local),
                     *u = vr_table_load(pairing->table, state->columns.at[j], &local);

        if (x == NULL || u == NULL)
            return -1;

        double *gradient = vr_table_load(pairing->log_prob, j + 1, &local);
        if (gradient == NULL)
            return -1;
        for (size_t r = 0; r < their_rows; r++) {
            if (!isfinite(gradient[r]))
                return vr_fail(&local,
                               "%s: %s is not finite; run log_prob on draws with more digits",
                               vr_table_place(pairing->log_prob, r, &local),
                               vr_table_name(pairing->log_prob, j + 1));
            gradient[r] = fabs(gradient[r]);
        }
        vr_sort_in_place(gradient, their_rows);

        double stretch = deviation(u, rows) / deviation(x, rows);
        from_draws = hypot(from_draws, vr_grid_of(x, rows) * (isfinite(stretch) ? stretch : 1) *
                                           vr_quantile_of_sorted(gradient, their_rows, 0.75));
    }
    pairing->tolerance = LEAST_TOLERANCE + vr_grid_of(pairing->ours, rows) +
                         vr_grid_of(pairing->theirs, their_rows) + 10 * from_draws;
    return 0;
}

/* How far the two lp__ are from differing by a constant. */
static double mismatch(const struct pairing *pairing, const struct vr_chain *chain,
                       const struct vr_chain *candidate)
{
    size_t rows = chain->rows;
    double *gaps = pairing->gaps;

    if (candidate->rows < rows)
        return INFINITY;
    for (size_t r = 0; r < rows; r++) {
        gaps[r] = pairing->theirs[candidate->first + candidate->rows - rows + r] -
                  pairing->ours[chain->first + r];
        if (!isfinite(gaps[r]))
            return INFINITY;
    }
    vr_sort_in_place(gaps, rows);
    return vr_quantile_of_sorted(gaps, rows, (1 + AGREEING_SHARE) / 2) / 2 -
           vr_quantile_of_sorted(gaps, rows, (1 - AGREEING_SHARE) / 2) / 2;
}

static const struct vr_chain *find_partner(const struct pairing *pairing, size_t c)
{
    const struct vr_chain *chain = &pairing->table->chains[c],
                          *candidates = pairing->log_prob->chains;
    size_t count = pairing->log_prob->chain_count, best = VR_NONE;
    double least = INFINITY;

    for (size_t k = 0; k < count; k++) {
        double found = pairing->taken[k] ? INFINITY : mismatch(pairing, chain, &candidates[k]);

        if (best == VR_NONE ? !pairing->taken[k] : found < least) {
            least = found;
            best = k;
        }
    }
    pairing->taken[best] = true;
    if (least <= pairing->tolerance)
        return &candidates[best];
    if (candidates[best].rows < chain->rows)
        vr_fail(pairing->scope,
                "%s: it has %zu rows for the %zu draws of %s; see why log_prob stopped, and run it "
                "again",
                candidates[best].origin->name, candidates[best].rows, chain->rows,
                chain->origin->name);
    else
        vr_fail(
            pairing->scope,
            "%s: no log_prob file has its lp__: the nearest, %s, is out by %.2g where rounding "
            "explains %.2g; run log_prob to the end on this file, with the run's model, data and "
            "seed, and with jacobian=1",
            chain->origin->name, candidates[best].origin->name, least, pairing->tolerance);
    return NULL;
}

static int check_files(const struct vr_table *log_prob, const struct vr_table *table,
                       const struct vr_stan_state *state, struct vr_scope *scope)
{
    if (state->columns.count == 0)
        return vr_fail(scope,
                       "%s: log_prob's gradients are by coordinates that it does not write; give "
                       "--stan MODEL.stan, with the sample files and no diagnostic files",
                       vr_table_source(log_prob));
    if (vr_table_find(table, "lp__") == VR_NONE)
        return vr_fail(scope, "%s: it has no lp__ to check %s against; keep that column",
                       vr_table_source(table), vr_table_source(log_prob));
    if (log_prob->chain_count != table->chain_count)
        return vr_fail(scope,
                       "there is log_prob output for %zu chain%s, and there are draws of %zu; give "
                       "--gradients FILE once for each chain",
                       log_prob->chain_count, log_prob->chain_count > 1 ? "s" : "",
                       table->chain_count);
    return check_columns(log_prob, table, state, scope);
}

struct vr_table *vr_log_prob_gradients(const struct vr_table *log_prob,
                                       const struct vr_table *table,
                                       const struct vr_stan_state *state, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);

    if (check_files(log_prob, table, state, scope) != 0)
        return NULL;

    struct pairing pairing = {
        .log_prob = log_prob,
        .table = table,
        .theirs = vr_table_load(log_prob, 0, &local),
        .ours = vr_table_load(table, vr_table_find(table, "lp__"), &local),
        .taken = VR_NEW(&local, bool, log_prob->chain_count),
        .gaps = VR_NEW(&local, double, table->rows),
        .scope = &local,
    };
    struct vr_table *aligned = vr_table_with_columns_of(log_prob, scope),
                    *gradients = vr_table_with_rows_of(table, scope);
    if (pairing.theirs == NULL || pairing.ours == NULL || vr_check_memory(scope) != 0 ||
        find_tolerance(&pairing, state) != 0)
        return NULL;
    for (size_t c = 0; c < table->chain_count; c++) {
        const struct vr_chain *partner = find_partner(&pairing, c);
        size_t rows = table->chains[c].rows;

        if (partner == NULL ||
            vr_table_take(aligned, log_prob, partner->first + partner->rows - rows, rows) != 0)
            return NULL;
    }
    for (size_t j = 0; j < state->columns.count; j++)
        if (vr_table_link(gradients,
                          vr_format(scope, "grad_%s", vr_table_name(table, state->columns.at[j])),
                          aligned, j + 1) != 0)
            return NULL;
    return gradients;
}
