/*
 * A tail that falls as x^(-1/shape) has no variance from a shape of 1/2, and no mean from 1. Hill
 * (1975) estimates the shape as the mean log of the greatest distances over the next greatest.
 *
 * Within reach of a sample, a lognormal tail looks heavier than 1/2 though it has every moment, and
 * hierarchical models are full of those. So the shape is tested against that of such a tail at the
 * same depth. They mostly have one side, as scales and squares do, and so two heavy sides need
 * clear only a lower bar. The bars are just above a funnel whose log variance has an sd of 1.5.
 */
#include "stats/tail.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sf_erf.h>

enum { FEWEST_ROWS = 15 /* in a tail */ };

/* The heaviest tail that passes: a lognormal with this sd of its log, or a power of this shape. */
struct bar {
    double log_sd, shape;
    double excess; /* nor does any fail whose excesses have a shape under this */
};

static const struct bar ONE_SIDE = {2, 0.45, 0.25}, BOTH_SIDES = {0.95, 0.38, 0.25};
/* The error of an sd needs a fourth moment, and enough draws to show it. */
static const struct bar SQUARES = {0.8, 0.3, 0.1};

/* The draws furthest from the median on one side. */
struct tail {
    const double *end;
    ptrdiff_t inwards; /* 1 for the lower tail, and -1 for the upper */
    size_t count;
    double median;
    double shape; /* Hill's; 0 if the tail is nothing like a power */
};

static double distance_of(const struct tail *tail, double value)
{
    return (double)tail->inwards * (tail->median - value);
}

/* Rank 0 is the furthest. */
static double distance_at(const struct tail *tail, size_t rank)
{
    return distance_of(tail, tail->end[tail->inwards * (ptrdiff_t)rank]);
}

/* 0 where one gap makes a third of it, as with a rare event, a count or a distant second mode. */
static double hill_shape(const struct tail *tail)
{
    double sum = 0, greatest = 0;

    if (!(distance_at(tail, tail->count) > 0))
        return 0;
    for (size_t rank = 1; rank <= tail->count; rank++) {
        double gap = (double)rank * log(distance_at(tail, rank - 1) / distance_at(tail, rank));

        sum += gap;
        greatest = fmax(greatest, gap);
    }
    return greatest < sum / 3 && isfinite(sum) ? sum / (double)tail->count : 0;
}

static void find_tails(const double *sorted, size_t rows, size_t count, struct tail tails[2])
{
    for (size_t side = 0; side < 2; side++) {
        tails[side] = (struct tail){.end = sorted + side * (rows - 1),
                                    .inwards = side == 0 ? 1 : -1,
                                    .count = count,
                                    .median = sorted[rows / 2]};
        tails[side].shape = hill_shape(&tails[side]);
    }
}

/* The generalised Pareto shape of the furthest draws, from probability-weighted moments. */
static double excess_shape(const struct tail *tail, size_t count)
{
    double threshold = distance_at(tail, count), plain = 0, weighted = 0;

    for (size_t rank = 0; rank < count; rank++) {
        double excess = distance_at(tail, rank) - threshold;

        plain += excess;
        weighted += excess * (double)rank / (double)(count - 1);
    }
    return 2 - plain / (plain - 2 * weighted);
}

/* Hill's shape is large for max(x, 0) too. A power is heavy wherever it is measured from. */
static bool stays_heavy(const struct tail *tail, double excess)
{
    return excess_shape(tail, tail->count) > excess &&
           excess_shape(tail, tail->count / 3) > excess - 0.25;
}

/* A spike at the median, such as the cube of a normal has, also inflates Hill's shape. */
static bool has_spike(const double *sorted, size_t rows)
{
    size_t last = rows - 1, fifth = rows / 5;

    return sorted[last - fifth] - sorted[fifth] >
           6 * (sorted[last - 2 * fifth] - sorted[2 * fifth]);
}

/* What a row of these tails is worth, in independent draws, as evidence of their shape. */
static double worth_of_a_row(const struct vr_series *series, const struct tail *tails, size_t sides,
                             double *work, struct vr_scope *scope)
{
    struct vr_series influence = *series;

    for (size_t i = 0; i < series->count; i++) {
        work[i] = 0;
        for (const struct tail *tail = tails; tail < tails + sides; tail++) {
            double ratio = distance_of(tail, series->values[i]) / distance_at(tail, tail->count);

            work[i] += ratio > 1 ? log(ratio) - tail->shape : 0;
        }
    }
    influence.values = work;

    double worth = vr_ess(&influence, work, scope) / (double)series->count;
    return worth > 1 ? 1 : worth;
}

/* The logs are exponential, so their mean has a gamma law. */
static double chance_of(double shape, double allowed, double draws)
{
    return draws > 0 ? gsl_cdf_gamma_Q(draws * shape / allowed, draws, 1) : 1;
}

static double test_tails(const struct vr_series *series, const struct tail *tails, size_t sides,
                         struct bar bar, double *work, struct vr_scope *scope)
{
    double rows = (double)(sides * tails->count), shape = 0;
    double depth = gsl_cdf_ugaussian_Qinv(rows / (double)series->count);
    double allowed = fmax(bar.shape, bar.log_sd * (gsl_sf_hazard(depth) - depth));

    for (const struct tail *tail = tails; tail < tails + sides; tail++) {
        if (tail->shape <= allowed || !stays_heavy(tail, bar.excess))
            return 1;
        shape += tail->shape / (double)sides;
    }
    return chance_of(shape, allowed, rows * worth_of_a_row(series, tails, sides, work, scope));
}

/*
 * A sampler with short steps sees a heavy tail only in a few long excursions, which prove nothing.
 * But it knows the outer tenths well, and an excursion does not inflate the lighter of the two.
 * On the funnel and on Student's t with 3 degrees of freedom, that one's shape stays under that of
 * so many draws with this shape.
 */
static double test_shoulders(const struct vr_series *series, const double *sorted, double *work,
                             struct vr_scope *scope)
{
    const double allowed = 0.55, draws = fmin(80, (double)series->count / 25), slow = 0.3;
    struct tail tails[2];

    find_tails(sorted, series->count, series->count / 10, tails);

    double shape = fmin(tails[0].shape, tails[1].shape);
    if (shape > allowed && worth_of_a_row(series, tails, 2, work, scope) < slow)
        return chance_of(shape, allowed, draws);
    return 1;
}

static size_t rows_in_a_tail(size_t rows, double ess)
{
    return (size_t)((double)rows * fmin(0.05, 3 / sqrt(ess)));
}

double vr_tail_chance(const struct vr_series *series, const double *sorted, double ess,
                      double *work, struct vr_scope *scope)
{
    size_t rows = series->count, count = rows_in_a_tail(rows, ess);
    struct tail tails[2];

    if (count < FEWEST_ROWS)
        return 1;
    find_tails(sorted, rows, count, tails);

    double chance = fmin(test_tails(series, &tails[0], 1, ONE_SIDE, work, scope),
                         test_tails(series, &tails[1], 1, ONE_SIDE, work, scope));
    if (has_spike(sorted, rows))
        return chance;
    chance = fmin(chance, test_tails(series, tails, 2, BOTH_SIDES, work, scope));
    return fmin(chance, test_shoulders(series, sorted, work, scope));
}

double vr_square_tail_chance(const struct vr_series *series, const double *sorted, double ess,
                             double *work, struct vr_scope *scope)
{
    size_t count = rows_in_a_tail(series->count, ess);
    struct tail tails[2];

    if (count < FEWEST_ROWS)
        return 1;
    find_tails(sorted, series->count, count, tails);

    /* A tail that is long only beside a tight middle, as against a bound, may add nothing to the
     * sd. */
    const struct tail *far = &tails[distance_at(&tails[1], 0) > distance_at(&tails[0], 0)];
    return test_tails(series, far, 1, SQUARES, work, scope);
}
