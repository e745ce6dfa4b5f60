/*
 * The mean of a series of draws and how well it is known, after Vehtari, Gelman, Simpson,
 * Carpenter and Bürkner (2021). Chains of unequal length count in proportion to their lengths.
 */
#ifndef VR_STATS_SERIES_H
#define VR_STATS_SERIES_H

#include <math.h>

#include "base/scope.h"

/* Unlike fmax(), undefined if either is. */
static inline double vr_larger(double a, double b)
{
    return isnan(a) || a > b ? a : b;
}

/* Finite values, one chain after another. */
struct vr_series {
    const double *values;
    size_t count;
    const size_t *lengths;
    size_t chains;
};

/* With `weights`, which may be NULL, the self-normalised weighted mean. */
double vr_mean(const double *values, const double *weights, size_t count);
double vr_variance(const double *values, const double *weights, size_t count, double mean);

/* Whether the values differ by no more than rounding. */
bool vr_is_constant(const double *values, size_t count);

/*
 * The effective sample size and R-hat of the series with each chain split in half. NaN where they
 * are undefined. `work` holds series->count values, and may be series->values itself.
 */
double vr_ess(const struct vr_series *series, double *work, struct vr_scope *scope);
double vr_rhat(const struct vr_series *series);

/* The Monte Carlo error of the mean, and the effective sample size that gave it. */
double vr_mean_error(const struct vr_series *series, const double *weights, double mean,
                     double *work, double *ess, struct vr_scope *scope);

#endif
