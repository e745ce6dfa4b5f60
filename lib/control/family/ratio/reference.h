/* The normal laws that the ratio family divides by the density. */
#ifndef VR_CONTROL_FAMILY_RATIO_REFERENCE_H
#define VR_CONTROL_FAMILY_RATIO_REFERENCE_H

#include "control/data/draws.h"

/* A normal law, in the frame's coordinates, and the log density of the chain at its centre. */
struct vr_reference {
    const double *centre, *factor;
    double peak;
};

static inline size_t vr_reference_size(size_t dim)
{
    return 1 + dim + dim * dim;
}

/* Record the frame and the references. */
int vr_ratio_fit_references(struct vr_draws *draws, struct vr_meta *recipe, struct vr_scope *scope);

#endif
