#include "fit/statistic/edge.h"

#include <math.h>

#include "fit/statistic/controls.h"
#include "stats/series.h"

/* The effective draws from which a tail is extended. They take at most a quarter of the rows. */
enum { TAIL_DRAWS = 8 };

static size_t row_from_end(const struct vr_order *order, size_t side, size_t depth)
{
    return vr_place_of(order, side == 0 ? depth : order->count - 1 - depth);
}

static double outer_share(const struct vr_marginal *marginal, size_t side, size_t count)
{
    const double *weights = marginal->weights;
    double sum = 0;

    if (weights == NULL)
        return (double)count / (double)marginal->proxies.count;
    for (size_t depth = 0; depth < count; depth++)
        sum += weights[row_from_end(&marginal->proxies, side, depth)];
    return sum / vr_sum(marginal->proxies.count, weights);
}

/* The outer rows that follow no other within `step`: a chain leaves a tail sooner than it mixes. */
static size_t count_visits(const struct vr_order *proxies, size_t side, size_t step)
{
    double inner = proxies->values[row_from_end(proxies, side, TAIL_DRAWS * step)];
    double outwards = side == 0 ? -1 : 1;
    size_t visits = 0;

    for (size_t depth = 0; depth < TAIL_DRAWS * step; depth++) {
        size_t row = row_from_end(proxies, side, depth), back = 1, most = vr_min(step, row);

        while (back <= most && outwards * (proxies->values[row - back] - inner) < 0)
            back++;
        visits += back > most;
    }
    return visits;
}

/*
 * What flows through a level of u, the density times V . grad u, balances the control h of the mass
 * beyond it. So that mass falls by a factor of e over a distance of V . grad u / h, which vanishes
 * at a wall and grows in a long tail.
 */
static double mass_beyond(const struct vr_marginal *marginal, const struct vr_table *table,
                          size_t field, size_t side, size_t step, struct vr_scope *scope)
{
    const struct vr_order *proxies = &marginal->proxies;
    double flows = 0, controls = 0;

    for (size_t i = 0; i < TAIL_DRAWS; i++) {
        size_t row = row_from_end(proxies, side, i * step);
        double flow, control;

        if (vr_table_read(table, field + VR_ALONG_PROXY, row, 1, &flow, scope) != 0 ||
            vr_table_read(table, field + VR_FIELD_CONTROL, row, 1, &control, scope) != 0)
            return -1;
        flows += flow;
        controls += control;
    }

    double span = proxies->values[row_from_end(proxies, side, 0)] -
                  proxies->values[row_from_end(proxies, side, TAIL_DRAWS * step)];
    /* No more is taken to lie beyond these draws than among them. */
    return outer_share(marginal, side, TAIL_DRAWS * step) /
           fmax(expm1(fabs(span * controls / flows)), 1);
}

double vr_missing_draws(const struct vr_marginal *marginal, const struct vr_table *table,
                        size_t field, double time, struct vr_scope *scope)
{
    size_t step = vr_min((size_t)fmax(round(time), 1), marginal->proxies.count / 4 / TAIL_DRAWS);
    double most = 0;

    for (size_t side = 0; step > 0 && side < 2; side++) {
        double mass = mass_beyond(marginal, table, field, side, step, scope);

        if (mass < 0)
            return -1;
        most = fmax(most, mass * (double)count_visits(&marginal->proxies, side, step));
    }
    return most * marginal->ess * time / (double)(TAIL_DRAWS * vr_max(step, 1));
}
