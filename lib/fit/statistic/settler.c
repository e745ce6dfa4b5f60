#include "fit/statistic/settler.h"

#include <math.h>

#include "fit/statistic/edge.h"
#include "stats/series.h"

/* Effective draws beyond a point. */
static const double FEWEST_BEYOND = 3;

static int sort_column(const struct vr_table *table, size_t column, struct vr_order *order,
                       struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const double *values = vr_table_load(table, column, scope);
    uint64_t *items = VR_NEW(scope, uint64_t, table->rows);
    uint64_t *spare = VR_NEW(&local, uint64_t, table->rows);

    if (values == NULL || vr_check_memory(scope) != 0)
        return -1;
    if (isfinite(vr_sum(table->rows, values)))
        *order = vr_sort(values, table->rows, items, spare);
    return 0;
}

static double skewness_of(const struct vr_settler *settler)
{
    const struct vr_marginal *marginal = &settler->marginal;
    double cubes = 0, total = 0;

    for (size_t r = 0; r < marginal->values.count; r++) {
        double z = (marginal->values.values[r] - settler->mean) / settler->survey->sd;
        double weight = marginal->weights != NULL ? marginal->weights[r] : 1;

        cubes += weight * z * z * z;
        total += weight;
    }
    return cubes / total;
}

int vr_look_at_variable(struct vr_settler *settler)
{
    VR_LOCAL(local, settler->scope);
    const struct vr_store *store = settler->trial.store;
    const struct vr_stored *own = &store->integrands[settler->trial.variable->integrand];
    const struct vr_table *table = store->draws.table;
    double *adjusted = vr_table_load(table, own->mean, &local);
    struct vr_marginal *marginal = &settler->marginal;

    if (adjusted == NULL ||
        sort_column(table, own->values, &marginal->values, settler->scope) != 0 ||
        (own->field != VR_NONE &&
         sort_column(table, own->field + VR_PROXY, &marginal->proxies, settler->scope) != 0))
        return -1;
    if (marginal->values.count == 0 || (own->field != VR_NONE && marginal->proxies.count == 0))
        return 0;
    for (size_t r = 0; r < table->rows; r++)
        adjusted[r] = marginal->values.values[r] - adjusted[r];
    settler->mean = vr_mean(adjusted, marginal->weights, table->rows);
    settler->mean_error =
        sqrt(vr_variance(adjusted, marginal->weights, table->rows, settler->mean) / marginal->ess);
    settler->exposure =
        (struct vr_exposure){.ess = marginal->ess,
                             .skewness = skewness_of(settler),
                             .missing = vr_missing_draws(marginal, table, own->field,
                                                         settler->survey->time, settler->scope)};
    return settler->exposure.missing < 0 ? -1 : 1;
}

int vr_try_jump(struct vr_settler *settler, struct vr_statistic_fit *statistic,
                struct vr_verdict *verdict)
{
    statistic->knot =
        settler->marginal.proxies.count > 0 ? vr_knot_for(&settler->marginal, statistic->point) : 0;
    if (settler->trial.refit)
        statistic->reach = vr_reach_for(&settler->marginal, statistic->knot);
    if (!(fabs(statistic->knot) < VR_FARTHEST_KNOT))
        return 0;
    return vr_trial_run(&settler->trial, statistic, verdict, settler->scope) != 0 ? -1
                                                                                  : verdict->gained;
}

bool vr_has_draws_beyond(const struct vr_settler *settler, double probability)
{
    return settler->marginal.ess * fmin(probability, 1 - probability) >= FEWEST_BEYOND;
}
