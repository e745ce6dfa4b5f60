/* Small regressions on a sample that is in memory, and choosing their few terms among many. */
#ifndef VR_STATS_STEPWISE_H
#define VR_STATS_STEPWISE_H

#include "stats/linalg.h"

/* The share of a target's squares that is left by an exact fit to draws with six digits. */
#define VR_ROUNDING_SHARE 1e-8

/*
 * Give a column mean 0 and length 1, and return the length that it had about its mean. One that is
 * constant or not finite becomes all 0, and so does the result.
 */
double vr_normalise(size_t count, double *values, double *mean);

/* Least squares, with no intercept but what the design holds. A dependent column gets 0. */
int vr_regress(struct vr_matrix design, const double *target, double *coefficients,
               double *residuals, struct vr_scope *scope);

/* Likewise on 1, x and the square of x. */
int vr_regress_on_powers(size_t count, const double *x, const double *target,
                         double coefficients[3], double *residuals, struct vr_scope *scope);

/*
 * Forward selection among normalised columns, for a normalised target. It stops at `most`, or when
 * the best column explains no more than chance would among so many `distinct` rows. Returns how
 * many it chose, or VR_NONE on failure.
 */
size_t vr_choose_columns(struct vr_matrix candidates, const double *target, size_t distinct,
                         size_t most, size_t *chosen, struct vr_scope *scope);

#endif
