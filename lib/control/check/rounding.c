#include "control/check/rounding.h"

#include <math.h>

#include "stats/order.h"

/*
 * A grid of spacing h, in standard deviations, adds noise of variance h^2 / 12 to each row. The
 * error allows for that, but not for the bias of the same size. So the bias, in errors, grows as
 * h sqrt(ESS); these are the values of that product at which intervals start to cover too seldom.
 */
static const double STATE_FOR_STEIN = 2, STATE_FOR_RATIO = 8, GRADIENT = 20;

/* The more coordinates there are, the more smoothly lp__ is spread over its grid. */
static double limit_for_density(size_t dim)
{
    return 2 + 8 * (double)dim;
}

/* A grid that was scaled or transformed after it was written shows only as values that recur. */
static double grid_from_ties(const double *values, size_t count, struct vr_scope *scope)
{
    double *gaps = VR_NEW(scope, double, count);
    uint64_t *items = VR_NEW(scope, uint64_t, 2 * count);
    size_t moves = 0, found = 0;

    if (gaps == NULL || items == NULL || !isfinite(vr_sum(count, values)))
        return 0;

    struct vr_order order = vr_sort(values, count, items, items + count);
    for (size_t r = 1; r < count; r++) {
        moves += values[r] != values[r - 1];
        gaps[found] = vr_value_of(&order, r) - vr_value_of(&order, r - 1);
        found += gaps[found] > 0;
    }
    if (found == 0 || 2 * found > moves)
        return 0;
    vr_sort_in_place(gaps, found);
    return gaps[found / 2];
}

/*
 * An exact gradient may take just a few round values, as that of |x| does. One that has been
 * rounded too far is told by its fractional steps, and by being rounded to 0.
 */
static double grid_of_gradient(const double *values, size_t count)
{
    for (size_t r = 0; r < count; r++)
        if (values[r] == 0) {
            double grid = vr_grid_of(values, count);

            return grid < 1 ? grid : 0;
        }
    return 0;
}

/* Returns -1 on failure. */
static double grid_of_column(const struct vr_table *table, size_t column, bool is_gradient,
                             struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_columns columns = {.at = &column, .count = 1};
    struct vr_excerpt excerpt;

    if (vr_excerpt_read(&excerpt, table, columns, &local) != 0)
        return -1;

    const double *values = excerpt.values.values;
    size_t count = excerpt.values.rows;
    return is_gradient ? grid_of_gradient(values, count)
                       : fmax(vr_grid_of(values, count), grid_from_ties(values, count, &local));
}

/* Object to a column whose grid is coarser than `limit`, unless there is an objection already. */
static int judge(const struct vr_table *table, size_t column, bool is_gradient, double limit,
                 const char **objection, struct vr_scope *scope)
{
    double grid = *objection == NULL ? grid_of_column(table, column, is_gradient, scope) : 0;

    if (grid < 0)
        return -1;
    if (grid > limit)
        *objection = vr_format(scope,
                               "%s is rounded to steps of %.2g, and any over %.2g could bias an "
                               "estimate beyond its error; write the chain with more digits (in "
                               "Stan, raise sig_figs)",
                               vr_table_name(table, column), grid, limit);
    return vr_check_memory(scope);
}

int vr_judge_rounding(const struct vr_draws *draws, bool density, const char **objection,
                      struct vr_scope *scope)
{
    const struct vr_table *table = draws->table;
    const struct vr_roles *roles = &draws->roles;
    double state = density ? STATE_FOR_RATIO : STATE_FOR_STEIN;

    *objection = NULL;
    for (size_t j = 0; j < roles->state.count; j++) {
        double sd = draws->state_survey[j].sd;
        double root = sqrt((double)table->rows / draws->state_survey[j].time);

        if (judge(table, roles->state.at[j], false, state * sd / root, objection, scope) != 0 ||
            (!density &&
             judge(table, roles->grad[j], true, GRADIENT / sd / root, objection, scope) != 0))
            return -1;
    }
    return density
               ? judge(table, roles->lp, false,
                       limit_for_density(roles->state.count) / sqrt(draws->ess), objection, scope)
               : 0;
}

/*
 * The errors of rounding lp__ fail to cancel only near the mode, where its law has an edge. For a
 * normal density, Fourier's series of the sawtooth gives what is left.
 */
int vr_rounding_bias(const struct vr_draws *draws, double *bias, struct vr_scope *scope)
{
    const struct vr_columns *state = &draws->roles.state;
    double grid = grid_of_column(draws->table, draws->roles.lp, false, scope), coarsest = 0;

    *bias = grid / M_PI * pow(grid / (2 * M_PI), (double)state->count / 2);
    for (size_t j = 0; j < state->count && grid >= 0; j++) {
        grid = grid_of_column(draws->table, state->at[j], false, scope);
        coarsest = fmax(coarsest, grid / draws->state_survey[j].sd);
    }
    *bias += coarsest * coarsest / 12;
    return grid < 0 ? -1 : vr_check_memory(scope);
}
