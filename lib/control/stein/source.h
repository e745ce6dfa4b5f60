/* Where Stein's operator gets the gradient of the log density. */
#ifndef VR_CONTROL_STEIN_SOURCE_H
#define VR_CONTROL_STEIN_SOURCE_H

#include "control/data/blocks.h"

struct vr_gradient_source {
    const void *self;
    /* Ask for what read() uses, beyond these coordinates of the state, which are the first inputs.
     */
    void (*need)(const struct vr_gradient_source *source, const struct vr_draws *draws,
                 const struct vr_columns *coordinates, struct vr_needs *needs,
                 struct vr_scope *scope);
    /* The gradients by those coordinates. A source that computes them puts them in `room`. */
    struct vr_matrix (*read)(const struct vr_gradient_source *source,
                             const struct vr_columns *coordinates, const struct vr_rows *rows,
                             struct vr_matrix room);
    /* The columns that read() uses straight after `room`. Where its gradients are those of another
     * density than the chain's, it leaves in the first that density over the chain's. */
    size_t scratch;
};

/* The chain's own grad_NAME columns, which it must have. */
extern const struct vr_gradient_source vr_recorded_gradients;

#endif
