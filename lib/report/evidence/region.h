/*
 * A fitted density, cut down to where the draws show that the true one is: within their box and
 * their ellipsoid, above a level, no higher than most are as far out, and short of any walls that
 * were found. It is made without one fold of the draws, which can then be averaged over it without
 * bias.
 */
#ifndef VR_REPORT_EVIDENCE_REGION_H
#define VR_REPORT_EVIDENCE_REGION_H

#include "report/evidence/shells.h"
#include "report/evidence/surface.h"

enum { VR_MOST_WALLS = 24 };

struct vr_region {
    const struct vr_surface *surface;
    size_t fold;
    struct vr_shells shells;
    struct vr_bound *box;
    double level, ceiling;  /* the second is above the log density of the shells */
    struct vr_matrix walls; /* a column for the outward direction of each */
    double limits[VR_MOST_WALLS];
};

int vr_region_make(struct vr_region *region, const struct vr_sample *sample,
                   const struct vr_surface *surface, size_t fold, struct vr_matrix walls,
                   struct vr_scope *scope);

/* Set the fitted log density, and the log of what is left of that density, which may be -Inf. */
int vr_region_evaluate(const struct vr_region *region, struct vr_matrix points, double *heights,
                       double *kept, struct vr_scope *scope);

#endif
