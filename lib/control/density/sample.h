/* The rows to which a density is fitted: a few thousand, distinct, and with the outermost. */
#ifndef VR_CONTROL_DENSITY_SAMPLE_H
#define VR_CONTROL_DENSITY_SAMPLE_H

#include "control/density/density.h"

struct vr_density_sample {
    struct vr_matrix x;
    double *lp;
    double *shares; /* of the chain that each row stands for; only their ratios matter */
    size_t folds, span;
    size_t firsts[VR_DENSITY_FOLDS + 1]; /* the row at which each fold starts, and the end */
};

/* The draws must be surveyed, and have a state, lp__ and cells. */
int vr_density_sample(struct vr_density_sample *sample, const struct vr_draws *draws,
                      struct vr_scope *scope);

struct vr_fold_range {
    size_t first, end;
};

/* The rows of the other folds, in new folds that match no cells. */
int vr_density_sample_without(struct vr_density_sample *rest,
                              const struct vr_density_sample *sample, struct vr_fold_range left_out,
                              struct vr_scope *scope);

#endif
