#include "control/rounding.h"

#include <float.h>
#include <math.h>

enum { MOST_DIGITS = 13, VALUES_SEEN = 200 };

/*
 * A grid of spacing h, in standard deviations, adds noise of variance h^2 / 12 to each row. The
 * error allows for that, but not for the bias of the same size. So the bias, in errors, grows as
 * h sqrt(ESS); these are the values of that product at which intervals start to cover too seldom.
 */
static const double COARSEST_STATE = 2, COARSEST_DENSITY = 10;

static bool has_digits(double mantissa, int digits)
{
    double scaled = mantissa * pow(10, digits - 1);

    return fabs(scaled - round(scaled)) <= 8 * DBL_EPSILON * scaled;
}

double vr_grid_of(const double *values, size_t count)
{
    double sizes[VALUES_SEEN], finest = INFINITY, squares = 0;
    size_t seen = 0;
    int most_digits = 0;
    bool single = true;

    for (size_t r = 0; r < count; r += vr_divide_up(count, VALUES_SEEN))
        if (isnormal(values[r]))
            sizes[seen++] = fabs(values[r]);
    for (size_t i = 0; i < seen && (single || most_digits <= MOST_DIGITS); i++) {
        double decade = pow(10, floor(log10(sizes[i])));
        int digits = 1;

        while (digits <= MOST_DIGITS && !has_digits(sizes[i] / decade, digits))
            digits++;
        most_digits = digits > most_digits ? digits : most_digits;
        finest = fmin(finest, decade * pow(10, 1 - digits));
        single = single && sizes[i] <= FLT_MAX && (double)(float)sizes[i] == sizes[i];
    }
    if (seen == 0 || (!single && most_digits > MOST_DIGITS))
        return 0;
    for (size_t i = 0; i < seen; i++) {
        double decimal = fmax(finest, pow(10, floor(log10(sizes[i])) + 1 - most_digits));
        double step = fmax(decimal, single ? ldexp(FLT_EPSILON, ilogb(sizes[i])) : 0);

        squares += step * step;
    }
    return sqrt(squares / (double)seen);
}

static int read_grid(const struct vr_table *table, size_t column, double *grid,
                     struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_excerpt excerpt;

    if (vr_excerpt_read(&excerpt, table, (struct vr_columns){.at = &column, .count = 1}, &local) !=
        0)
        return -1;
    *grid = vr_grid_of(excerpt.values.values, excerpt.values.rows);
    return 0;
}

int vr_judge_rounding(const struct vr_draws *draws, bool density, const char **objection,
                      struct vr_scope *scope)
{
    static const char remedy[] = "write the chain with more digits (in Stan, set sig_figs to 12)";
    double rows = (double)draws->table->rows, grid;

    *objection = NULL;
    for (size_t j = 0; j < draws->roles.state.count && *objection == NULL; j++) {
        const struct vr_survey *survey = &draws->state_survey[j];

        if (read_grid(draws->table, draws->roles.state.at[j], &grid, scope) != 0)
            return -1;
        if (grid * sqrt(rows / survey->time) > COARSEST_STATE * survey->sd)
            *objection = vr_format(scope,
                                   "%s is rounded to steps of %.2g, beside a standard deviation of "
                                   "%.2g, which could bias an estimate beyond its error; %s",
                                   vr_state_name(draws, j), grid, survey->sd, remedy);
    }
    if (!density || *objection != NULL)
        return 0;
    if (read_grid(draws->table, draws->roles.lp, &grid, scope) != 0)
        return -1;
    if (grid * sqrt(draws->ess) > COARSEST_DENSITY)
        *objection = vr_format(
            scope,
            "lp__ is rounded to steps of %.2g, which could bias an estimate beyond its error; %s",
            grid, remedy);
    return 0;
}
