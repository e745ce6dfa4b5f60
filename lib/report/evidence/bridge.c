#include "report/evidence/bridge.h"

#include <gsl/gsl_randist.h>

#include "report/evidence/normal.h"

enum { FEWEST_POINTS = 20000, POINTS_PER_DRAW = 10, MOST_VALUES = 20000000, MOST_ROUNDS = 500 };

static const double SETTLED = 1e-10;
static const double LEAST_OVERLAP = 50; /* effective points on each side */

struct bridging {
    struct vr_balance *balance;
    const struct vr_sample *sample;
    const struct vr_target *target;
    gsl_rng *random;
    double *drawn_ratios, *made_ratios; /* the log of the density over the normal's */
};

static int evaluate(const struct bridging *bridging, struct vr_matrix points, double *heights,
                    struct vr_scope *scope)
{
    const struct vr_target *target = bridging->target;
    double *x = VR_NEW(scope, double, target->dim), *scratch = VR_NEW(scope, double, target->dim);
    struct vr_matrix restored = vr_sample_restore(bridging->sample, points, heights, scope);

    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t r = 0; r < points.rows; r++) {
        for (size_t j = 0; j < target->dim; j++)
            x[j] = vr_column(restored, j)[r];
        if (isfinite(heights[r]))
            heights[r] += target->kind->evaluate(target, x, false, scratch);
        if (isnan(heights[r]) && target->kind->nan_is_outside)
            heights[r] = -INFINITY;
        if (!(heights[r] < INFINITY))
            return vr_fail(scope,
                           "the target's log density is %g at %s; make it -Inf where there is no "
                           "density, or declare the bounds with --bounds",
                           heights[r], vr_show_point(x, target->dim, scope));
    }
    return 0;
}

/* A fold has its share of the made points. */
static int compare_fold(const struct bridging *bridging, size_t fold, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_sample *sample = bridging->sample;
    const struct vr_side *made = &bridging->balance->made;
    const size_t *rows = sample->draws->folds.bounds + fold;
    size_t first = made->x.rows * rows[0] / sample->x.rows;
    struct vr_matrix rest = vr_sample_without(sample, fold, sample->x, &local),
                     points = vr_points_part(made->x, first,
                                             made->x.rows * rows[1] / sample->x.rows - first);
    double *ratios = bridging->made_ratios + first;
    const double *distances;
    struct vr_normal normal;

    if (rest.values == NULL ||
        vr_normal_fit(&normal, rest, fmin((double)rest.rows, sample->draws->ess), &local) != 0 ||
        (distances = vr_normal_distances(&normal, vr_sample_fold(sample, fold), &local)) == NULL)
        return -1;
    for (size_t r = rows[0]; r < rows[1]; r++)
        bridging->drawn_ratios[r] = sample->lp[r] - normal.log_peak + distances[r - rows[0]] / 2;

    for (size_t j = 0; j < points.columns; j++)
        for (size_t r = 0; r < points.rows; r++)
            vr_column(points, j)[r] = gsl_ran_gaussian_ziggurat(bridging->random, 1);
    vr_squared_lengths(points, ratios);
    vr_normal_from_standard(&normal, points);
    if (evaluate(bridging, points, made->heights + first, &local) != 0)
        return -1;
    for (size_t r = 0; r < points.rows; r++)
        ratios[r] = made->heights[first + r] - normal.log_peak + ratios[r] / 2;
    return 0;
}

/* Set the best weights for the integral as it stands, and return the change that they call for. */
static double reweigh(const struct bridging *bridging)
{
    struct vr_balance *balance = bridging->balance;
    const struct vr_side *drawn = &balance->drawn, *made = &balance->made;
    double share = bridging->sample->ess / (bridging->sample->ess + (double)made->x.rows);

    for (size_t r = 0; r < drawn->x.rows; r++)
        drawn->weights[r] =
            1 / (share * exp(bridging->drawn_ratios[r] - balance->log_integral) + 1 - share);
    for (size_t r = 0; r < made->x.rows; r++)
        made->weights[r] =
            1 / (share + (1 - share) * exp(balance->log_integral - bridging->made_ratios[r]));
    return log(vr_mean(made->weights, NULL, made->x.rows) /
               vr_mean(drawn->weights, NULL, drawn->x.rows));
}

static int settle(const struct bridging *bridging, struct vr_scope *scope)
{
    struct vr_balance *balance = bridging->balance;
    const struct vr_sample *sample = bridging->sample;
    double change = INFINITY;

    balance->log_integral = vr_mean(bridging->drawn_ratios, NULL, sample->x.rows);
    for (size_t round = 0; round < MOST_ROUNDS && fabs(change) > SETTLED; round++) {
        change = reweigh(bridging);
        balance->log_integral += change;
    }

    double made = vr_side_count(&balance->made);
    double drawn = vr_side_count(&balance->drawn) * sqrt(sample->ess / (double)sample->x.rows);
    if (!(fabs(change) < 1e-4 && fmin(made, drawn) >= LEAST_OVERLAP))
        return vr_fail(
            scope,
            "the draws are too unlike a normal distribution in these %zu coordinates for "
            "a bridge between them; run the chains longer, declare any bounds, or write "
            "the model in parameters whose posterior is nearer normal",
            sample->x.columns);
    balance->made_error = sqrt(fmax(0, 1 / made - 1 / (double)balance->made.x.rows));
    return 0;
}

int vr_weigh_by_bridge(struct vr_balance *balance, const struct vr_sample *sample,
                       const struct vr_target *target, size_t seed, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t folds = sample->draws->folds.cells;
    size_t count = vr_min(vr_max(FEWEST_POINTS, POINTS_PER_DRAW * (size_t)sample->ess),
                          MOST_VALUES / sample->x.columns);
    const struct bridging bridging = {
        .balance = balance,
        .sample = sample,
        .target = target,
        /* A stream that no chain of vr-sample has, whose steps would not be independent of it. */
        .random = vr_random_new(seed, VR_NONE / 2, &local),
        .drawn_ratios = VR_NEW(&local, double, sample->x.rows),
        .made_ratios = VR_NEW(&local, double, count),
    };

    if (bridging.random == NULL || vr_balance_start(balance, sample, count, scope) != 0)
        return -1;
    memcpy(balance->drawn.heights, sample->lp, sample->x.rows * sizeof *sample->lp);
    for (size_t fold = 0; fold < folds; fold++) {
        vr_progress(scope, "bridge", fold, folds);
        if (compare_fold(&bridging, fold, scope) != 0)
            return -1;
    }
    balance->method = "bridge";
    balance->account =
        vr_format(scope, "bridge sampling, with the target at %zu new points", count);
    return settle(&bridging, scope);
}
