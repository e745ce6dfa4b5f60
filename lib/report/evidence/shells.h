/*
 * Quasi-Monte Carlo over an ellipsoid. It is cut into shells that hold set shares of the draws, and
 * each gets as many points, so that these follow the draws however long their tails are.
 */
#ifndef VR_REPORT_EVIDENCE_SHELLS_H
#define VR_REPORT_EVIDENCE_SHELLS_H

#include <gsl/gsl_rng.h>

#include "report/evidence/normal.h"

enum { VR_SHELLS = 32 }; /* a power of 2 */

struct vr_shells {
    struct vr_normal normal;
    double radii[VR_SHELLS + 1];  /* on its standard scale, from 0 */
    double log_shares[VR_SHELLS]; /* of the points, for each unit of radius */
};

/* The share `outside` of the points is left beyond the last shell. */
int vr_shells_fit(struct vr_shells *shells, struct vr_matrix points, double outside,
                  struct vr_scope *scope);

/* Up to a constant, that of the points if at each standard radius they were spread evenly. */
double vr_shells_log_density(const struct vr_shells *shells, double radius);

/* The mean of f(point) exp(log_volume) is then an unbiased estimate of the integral of f, and one
 * that is independent of those from other calls. */
void vr_shells_cover(const struct vr_shells *shells, gsl_rng *random, struct vr_matrix points,
                     double *log_volumes);

#endif
