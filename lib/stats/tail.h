/* Whether a series has a tail too heavy for its variance, or even its mean, to exist. */
#ifndef VR_STATS_TAIL_H
#define VR_STATS_TAIL_H

#include "stats/series.h"

/*
 * The chance of tails as heavy as these, erring high, from a series that has a variance.
 * `sorted` has its values in order, and `ess` is their effective number. `work` holds as many.
 */
double vr_tail_chance(const struct vr_series *series, const double *sorted, double ess,
                      double *work, struct vr_scope *scope);

/* Likewise, from a series whose squares have tails short enough to give the error of its sd. */
double vr_square_tail_chance(const struct vr_series *series, const double *sorted, double ess,
                             double *work, struct vr_scope *scope);

#endif
