#include "fit/statistic/plan.h"

#include <math.h>

#include "fit/statistic/reuse.h"
#include "stats/stepwise.h"

/* All that is fitted here is a function of the state, with little noise, so few rows will do. */
enum { SAMPLE_ROWS = 400, FEWEST_RUNS = 10, MOST_RUNS = 100, STRETCH_TERMS = 6 };

static struct vr_matrix new_matrix(size_t rows, size_t columns, struct vr_scope *scope)
{
    return vr_dense(VR_NEW(scope, double, (rows * columns)), rows, columns);
}

/* Evenly spaced rows of a column. */
static int thin(const struct vr_table *table, size_t column, size_t count, double *values,
                struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const double *all = vr_table_load(table, column, &local);

    for (size_t r = 0; all != NULL && r < count; r++)
        values[r] = all[r * table->rows / count];
    return all == NULL ? -1 : 0;
}

static int fit_proxies(struct vr_statistic_fits *fits, const struct vr_coefficients *coefficients,
                       const struct vr_draws *draws, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t rows = vr_min(SAMPLE_ROWS, draws->table->rows);
    struct vr_matrix x = new_matrix(rows, draws->roles.state.count, &local);
    double *target = VR_NEW(&local, double, rows), mean;
    struct vr_state_sample sample;

    for (size_t j = 0; j < x.columns; j++)
        if (vr_check_memory(scope) != 0 ||
            thin(draws->table, draws->roles.state.at[j], rows, vr_column(x, j), scope) != 0)
            return -1;
    if (vr_state_sample_make(&sample, x, draws->moves, &local) != 0)
        return -1;
    for (size_t v = 0; v < fits->count; v++) {
        struct vr_variable_fit *variable = &fits->variables[v];

        if (!vr_has_field(coefficients, variable->integrand))
            continue;
        if (thin(draws->table, draws->integrands.items[variable->integrand].column, rows, target,
                 scope) != 0 ||
            (vr_normalise(rows, target, &mean) > 0 &&
             vr_proxy_fit(&variable->proxy, &sample, target, scope) != 0))
            return -1;
    }
    return 0;
}

/* The fit of the means at some runs of rows: consecutive ones cost far less than single ones. */
struct glimpse {
    struct vr_matrix x, means;
    struct vr_matrix proxies, alongs; /* of each variable */
};

static void keep_block(const struct glimpse *glimpse, const struct vr_statistic_fits *fits,
                       struct vr_reuser *reuser, size_t first, double *room)
{
    struct vr_matrix field = vr_dense(room, reuser->means.rows, VR_FIELD_COLUMNS);

    vr_copy_rows(vr_block_of(&reuser->state, reuser->state.inputs, glimpse->x.columns), glimpse->x,
                 first);
    vr_copy_rows(reuser->means, glimpse->means, first);
    for (size_t v = 0; v < fits->count; v++) {
        if (!vr_proxy_exists(&fits->variables[v].proxy))
            continue;
        vr_reuse_field(reuser, &fits->variables[v], field);
        vr_copy_rows(vr_columns_of(field, VR_PROXY, 1), vr_columns_of(glimpse->proxies, v, 1),
                     first);
        vr_copy_rows(vr_columns_of(field, VR_ALONG_PROXY, 1), vr_columns_of(glimpse->alongs, v, 1),
                     first);
    }
}

static int take_glimpse(struct glimpse *glimpse, const struct vr_statistic_fits *fits,
                        const struct vr_coefficients *coefficients, const struct vr_draws *draws,
                        struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t all = draws->table->rows, rows = vr_min(SAMPLE_ROWS, all), done = 0;
    size_t runs = vr_max(1, vr_min((size_t)fmin(FEWEST_RUNS * draws->time, MOST_RUNS), rows));
    struct vr_reuser *reuser = VR_NEW(&local, struct vr_reuser, 1);
    double *room = VR_NEW(&local, double, (rows * VR_FIELD_COLUMNS));

    rows -= rows % runs;
    *glimpse = (struct glimpse){.x = new_matrix(rows, draws->roles.state.count, scope),
                                .means = new_matrix(rows, draws->integrands.count, scope),
                                .proxies = new_matrix(rows, fits->count, scope),
                                .alongs = new_matrix(rows, fits->count, scope)};
    if (vr_check_memory(scope) != 0 ||
        vr_reuser_start(reuser, coefficients, fits, draws, &local) != 0)
        return -1;
    for (size_t run = 0; run < runs; run++)
        for (size_t first = run * all / runs, end = first + rows / runs; first < end;) {
            if (vr_reuser_load(reuser, first, end, &local) != 0)
                return -1;
            keep_block(glimpse, fits, reuser, done, room);
            first += reuser->means.rows;
            done += reuser->means.rows;
        }
    return 0;
}

static int find_company(struct vr_variable_fit *variable, const struct vr_state_sample *sample,
                        struct vr_matrix means, const double *u, double *along,
                        struct vr_scope *scope)
{
    size_t rows = means.rows;
    double whole = vr_dot(rows, along, along), mean, parabola[3];

    /* Take from V . grad u what functions of u already mend. */
    if (vr_regress_on_powers(rows, u, along, parabola, along, scope) != 0)
        return -1;
    if (!(pow(vr_normalise(rows, along, &mean), 2) > VR_ROUNDING_SHARE * whole))
        return 0;
    variable->partner_count = vr_choose_columns(means, along, sample->distinct, VR_MOST_PARTNERS,
                                                variable->partners, scope);
    if (variable->partner_count == VR_NONE)
        return -1;
    return vr_linear_fit(&variable->stretch, sample, along, STRETCH_TERMS, scope);
}

static bool any_has_field(const struct vr_statistic_fits *fits,
                          const struct vr_coefficients *coefficients)
{
    for (size_t v = 0; v < fits->count; v++)
        if (vr_has_field(coefficients, fits->variables[v].integrand))
            return true;
    return false;
}

int vr_plan_variables(struct vr_statistic_fits *fits, const struct vr_coefficients *coefficients,
                      const struct vr_draws *draws, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct glimpse glimpse;
    struct vr_state_sample sample;

    /* A product's mean is zero under the target, and so not on a chain that only comes near it. */
    if (vr_is_unadjusted(&draws->roles.meta) || !any_has_field(fits, coefficients))
        return 0;
    if (fit_proxies(fits, coefficients, draws, scope) != 0 ||
        take_glimpse(&glimpse, fits, coefficients, draws, &local) != 0 ||
        vr_state_sample_make(&sample, glimpse.x, draws->moves, &local) != 0)
        return -1;
    for (size_t i = 0; i < glimpse.means.columns; i++)
        vr_normalise(glimpse.means.rows, vr_column(glimpse.means, i), &(double){0});
    for (size_t v = 0; v < fits->count; v++)
        if (vr_proxy_exists(&fits->variables[v].proxy) &&
            find_company(&fits->variables[v], &sample, glimpse.means, vr_column(glimpse.proxies, v),
                         vr_column(glimpse.alongs, v), scope) != 0)
            return -1;
    return 0;
}
