#include "control/stein/wall.h"

#include <string.h>

#include "stats/linalg.h"

/*
 * The best factor for a mean is Stein's kernel of the marginal law. That is linear at the bounds of
 * a gamma or beta law, and levels off within about a standard deviation for a normal that is cut.
 * Faster rates would hide the factor's work where few draws go, and so from the errors.
 */
static const double RATES[] = {0, 0.25, 0.5, 0.7, 1, 1.4, 2};
static const double CLEARLY_BETTER = 0.8; /* in the variance that is left */

/*
 * A bound is remote once it is both this many standard deviations from the mean, where a normal
 * density is lost in rounding, and this many times as far as any draw, for longer tails. The second
 * pair is laxer, so that another chain of one density does not ask for a wall that the first left
 * out.
 */
struct remoteness {
    double deviations, reaches;
};
static const struct remoteness NEARBY = {8, 2}, PRESSING = {6, 1.25};

static double rise(double rate, double distance)
{
    return rate > 0 ? -expm1(-rate * distance) / rate : distance;
}

void vr_wall_apply(const struct vr_wall *wall, size_t count, const double *x, double *w,
                   double *gradient)
{
    const double ends[] = {wall->bound.lower, wall->bound.upper};

    for (size_t r = 0; r < count; r++)
        w[r] = 1;
    for (size_t side = 0; side < 2; side++) {
        if (!isfinite(ends[side]))
            continue;

        double inward = side == 0 ? 1 : -1, rate = wall->rates[side], unit = inward / wall->scale;
        double norm = 1 / rise(rate, (wall->centre - ends[side]) * unit);
        for (size_t r = 0; r < count; r++) {
            double distance = (x[r] - ends[side]) * unit, height = rise(rate, fmax(distance, 0));
            double slope = distance < 0 ? 0 : inward * (1 - rate * height);

            gradient[r] = norm * (height * gradient[r] + slope * w[r]);
            w[r] *= norm * height;
        }
    }
}

struct sample {
    size_t count;
    const double *x, *gradient;
    double *centred, *w, *control;
};

static void centre(size_t count, double *values)
{
    double mean = vr_sum(count, values) / (double)count;

    for (size_t r = 0; r < count; r++)
        values[r] -= mean;
}

/* The share of the variance of x that the wall's one control leaves. */
static double unexplained(const struct vr_wall *wall, const struct sample *sample)
{
    size_t count = sample->count;
    double *h = sample->control, *x = sample->centred;

    memcpy(h, sample->gradient, count * sizeof(double));
    vr_wall_apply(wall, count, sample->x, sample->w, h);
    centre(count, h);
    return 1 - pow(vr_dot(count, x, h), 2) / vr_dot(count, x, x) / vr_dot(count, h, h);
}

/* One side at a time, with the first again if there are two. Returns what is left unexplained. */
static double search_rates(struct vr_wall *wall, const struct sample *sample)
{
    bool lower = isfinite(wall->bound.lower), both = lower && isfinite(wall->bound.upper);
    double least = INFINITY;

    for (size_t turn = 0; turn < (both ? 3U : 1U); turn++) {
        struct vr_wall trial = *wall;

        for (size_t i = 0; i < VR_LENGTH(RATES); i++) {
            trial.rates[(turn + !lower) % 2] = RATES[i];
            /* Both sides move at first: a wrong rate at one would mislead the choice at the other.
             */
            if (both && turn == 0)
                trial.rates[1] = RATES[i];

            double left = unexplained(&trial, sample);
            if (left < least) {
                least = left;
                *wall = trial;
            }
        }
    }
    return least;
}

int vr_wall_tune(struct vr_wall *wall, size_t count, const double *x,
                 const double *const gradients[2], struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    double *work = VR_NEW(&local, double, 3 * count), least = INFINITY;

    if (work == NULL)
        return -1;

    struct sample sample = {
        .count = count, .x = x, .centred = work, .w = work + count, .control = work + 2 * count};
    for (size_t r = 0; r < count; r++)
        sample.centred[r] = (x[r] - wall->centre) / wall->scale;
    centre(count, sample.centred);

    const struct vr_wall usual = *wall;
    for (size_t i = 0; i < 2; i++) {
        sample.gradient = gradients[i];
        least = fmin(least, CLEARLY_BETTER * unexplained(&usual, &sample));
    }
    for (size_t i = 0; i < 2; i++) {
        struct vr_wall trial = usual;

        sample.gradient = gradients[i];

        double left = search_rates(&trial, &sample);
        if (left < least) {
            least = left;
            *wall = trial;
        }
    }
    return 0;
}

static struct vr_bound without_remote(struct vr_bound bound, const struct vr_survey *survey,
                                      struct remoteness remote)
{
    double least = remote.deviations * survey->sd, mean = survey->mean;

    if (mean - bound.lower > fmax(least, remote.reaches * (mean - survey->least)))
        bound.lower = -INFINITY;
    if (bound.upper - mean > fmax(least, remote.reaches * (survey->greatest - mean)))
        bound.upper = INFINITY;
    return bound;
}

struct vr_bound vr_bound_nearby(struct vr_bound bound, const struct vr_survey *survey)
{
    return without_remote(bound, survey, NEARBY);
}

struct vr_bound vr_bound_pressing(struct vr_bound bound, const struct vr_survey *survey)
{
    return without_remote(bound, survey, PRESSING);
}
