/* The draws in memory, on a scale chosen for estimating the integral of their density. */
#ifndef VR_REPORT_EVIDENCE_SAMPLE_H
#define VR_REPORT_EVIDENCE_SAMPLE_H

#include "control/data/blocks.h"
#include "control/data/support.h"
#include "stats/series.h"

struct vr_sample {
    struct vr_draws *draws; /* of `x` and `lp` alone; folded and surveyed */
    struct vr_matrix x;
    double *lp; /* with the Jacobian, so that its integral is the same on any scale */
    size_t *lengths;
    double ess;
    const struct vr_bound *bounds; /* on the original scale */
    bool *stretched;
    size_t stretched_count;
};

/* A bounded coordinate goes by its log or logit if that is less skewed. */
int vr_sample_load(struct vr_sample *sample, const struct vr_draws *draws,
                   const struct vr_bound *bounds, struct vr_scope *scope);

/* A copy of the points on the original scale. Sets the log of each one's Jacobian, or minus
 * infinity if it is out of bounds. */
struct vr_matrix vr_sample_restore(const struct vr_sample *sample, struct vr_matrix points,
                                   double *jacobians, struct vr_scope *scope);

/* The error of the weighted mean of a value at each draw. `weights` may be NULL. */
double vr_sample_error(const struct vr_sample *sample, const double *values, const double *weights,
                       double *ess, struct vr_scope *scope);

/* That of the mean of a value at each draw, if they count as `ess` independent ones. */
double vr_skewness_of_mean(const double *values, size_t count, double ess);

/* The draws of a fold; and a copy of `values`, which has a row for each draw, for all others. */
struct vr_matrix vr_sample_fold(const struct vr_sample *sample, size_t fold);
struct vr_matrix vr_sample_without(const struct vr_sample *sample, size_t fold,
                                   struct vr_matrix values, struct vr_scope *scope);

/* The folds make two halves, 0 and 1. */
size_t vr_half_of(const struct vr_sample *sample, size_t fold);
struct vr_matrix vr_sample_half(const struct vr_sample *sample, size_t half);

/* A half as draws of its own, on the sample's scale or `restored` to the original one. */
struct vr_draws *vr_half_draws(const struct vr_sample *sample, size_t half, bool restored,
                               struct vr_scope *scope);

/* Zeroed, or a copy. Out of memory, its values are NULL. */
struct vr_matrix vr_points_new(size_t rows, size_t dim, struct vr_scope *scope);
struct vr_matrix vr_points_copy(struct vr_matrix points, struct vr_scope *scope);

/* `count` of the rows, evenly spread; by their weights, unless that is NULL. */
struct vr_matrix vr_points_pick(struct vr_matrix points, const double *weights, size_t count,
                                struct vr_scope *scope);

static inline struct vr_matrix vr_points_part(struct vr_matrix points, size_t first, size_t rows)
{
    return vr_view(points.values + first, rows, points.columns, points.stride);
}

#endif
