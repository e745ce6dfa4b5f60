/* What the parts of the density-ratio family share. */
#ifndef VR_CONTROL_FAMILY_RATIO_RATIO_H
#define VR_CONTROL_FAMILY_RATIO_RATIO_H

#include "control/basis/monomials.h"
#include "control/basis/standardise.h"
#include "control/family.h"

/* A normal law, in the frame's coordinates, and the log density of the chain at its centre. */
struct vr_reference {
    const double *centre, *factor;
    double peak;
};

struct vr_ratio {
    struct vr_frame frame;
    const double *references; /* without each cell, and then with all */
    size_t fits;
    double cut; /* the squared radius, in the reference's units, beyond which the controls are 0 */
    struct vr_monomials monomials;
    double *moments; /* of each under the reference within the cut */
};

static inline size_t vr_reference_size(size_t dim)
{
    return 1 + dim + dim * dim;
}

static inline struct vr_reference vr_reference_of(const struct vr_ratio *ratio, size_t cell)
{
    size_t dim = ratio->frame.dim;
    const double *values =
        ratio->references + vr_min(cell, ratio->fits - 1) * vr_reference_size(dim);

    return (struct vr_reference){
        .peak = values[0], .centre = values + 1, .factor = values + 1 + dim};
}

/* Record the frame and the references. The inputs of every set are the state and then lp__. */
int vr_ratio_fit_references(struct vr_draws *draws, struct vr_meta *recipe, struct vr_scope *scope);

/* The squared radius of each row. Leaves the standardised points in the first scratch columns. */
const double *vr_ratio_squares(const struct vr_ratio *ratio, const struct vr_rows *rows);

/* Likewise the reference's density over the chain's, or 0 beyond the cut. */
const double *vr_ratio_weights(const struct vr_ratio *ratio, const struct vr_rows *rows);

/* The effective number of draws beyond each of some cuts. */
int vr_ratio_count_beyond(const struct vr_set *set, const double *cuts, size_t count,
                          double *beyond, struct vr_scope *scope);

/* Set *objection to why this set's controls may not have mean zero on its draws, or to NULL. It
 * is stricter while `choosing` a cut. */
int vr_ratio_guard(const struct vr_set *set, bool choosing, const char **objection,
                   struct vr_scope *scope);

#endif
