/* The normal distribution that has the mean and covariance of some points. */
#ifndef VR_REPORT_EVIDENCE_NORMAL_H
#define VR_REPORT_EVIDENCE_NORMAL_H

#include "stats/linalg.h"

/* x = centre + factor z, where z is standard. */
struct vr_normal {
    size_t dim;
    double *centre, *factor;
    double log_peak;
};

/* The fewer the `effective` points, the more the correlations are shrunk. Fails if the points lie
 * in a plane. */
int vr_normal_fit(struct vr_normal *normal, struct vr_matrix points, double effective,
                  struct vr_scope *scope);

/* In place. */
void vr_normal_to_standard(const struct vr_normal *normal, struct vr_matrix points);
void vr_normal_from_standard(const struct vr_normal *normal, struct vr_matrix points);

/* The squared length of each row. */
void vr_squared_lengths(struct vr_matrix points, double *squares);
/* The squared length that each row has as a standard point. */
double *vr_normal_distances(const struct vr_normal *normal, struct vr_matrix points,
                            struct vr_scope *scope);

#endif
