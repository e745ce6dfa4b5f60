/*
 * A function that matches a sample's log density. Each half of the draws meets a fit to the other
 * half: draws that had helped to choose its terms would hide how wrong it is between them.
 */
#ifndef VR_REPORT_EVIDENCE_SURFACE_H
#define VR_REPORT_EVIDENCE_SURFACE_H

#include "control/density/density.h"
#include "report/evidence/sample.h"

/* Near a bound a density is often simplest on its original scale, though the stretched one is the
 * easier to integrate on. */
struct vr_half_fit {
    struct vr_density density;
    bool restored;
};

struct vr_surface {
    const struct vr_sample *sample;
    struct vr_half_fit halves[2];
    double rms; /* of the misses, by cross-validation */
};

int vr_surface_fit(struct vr_surface *surface, const struct vr_sample *sample,
                   struct vr_scope *scope);

/* At points on the sample's scale, by the fit that had no part of this fold. */
int vr_surface_evaluate(const struct vr_surface *surface, size_t fold, struct vr_matrix points,
                        double *heights, struct vr_scope *scope);

#endif
