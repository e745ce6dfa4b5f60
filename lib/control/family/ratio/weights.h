/* A reference's density over the chain's. The inputs are the state and then lp__. */
#ifndef VR_CONTROL_FAMILY_RATIO_WEIGHTS_H
#define VR_CONTROL_FAMILY_RATIO_WEIGHTS_H

#include "control/basis/monomials.h"
#include "control/basis/standardise.h"
#include "control/family/ratio/reference.h"

struct vr_ratio {
    struct vr_frame frame;
    const double *references; /* without each cell, and then with all */
    size_t fits;
    double cut; /* the squared radius, in the reference's units, beyond which the controls are 0 */
    struct vr_monomials monomials;
    double *moments; /* of each under the reference within the cut */
};

static inline struct vr_reference vr_reference_of(const struct vr_ratio *ratio, size_t cell)
{
    size_t dim = ratio->frame.dim;
    const double *values =
        ratio->references + vr_min(cell, ratio->fits - 1) * vr_reference_size(dim);

    return (struct vr_reference){
        .peak = values[0], .centre = values + 1, .factor = values + 1 + dim};
}

/* The squared radius of each row. Leaves the standardised points in the first scratch columns. */
const double *vr_ratio_squares(const struct vr_ratio *ratio, const struct vr_rows *rows);

/* Likewise the reference's density over the chain's, or 0 beyond the cut. */
const double *vr_ratio_weights(const struct vr_ratio *ratio, const struct vr_rows *rows);

#endif
