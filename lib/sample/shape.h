/* Learning the preconditioner from windows of a pilot chain's draws. */
#ifndef VR_SAMPLE_SHAPE_H
#define VR_SAMPLE_SHAPE_H

#include "sample/sampler.h"

struct vr_shape;

/* Give the kernel a preconditioner that can be changed, which belongs to `lasting`. */
struct vr_shape *vr_shape_open(struct vr_kernel *kernel, bool diagonal, struct vr_scope *lasting,
                               struct vr_scope *scope);

/* Start a window, add the walker's state to it, and end it by changing the preconditioner. */
void vr_shape_begin(struct vr_shape *shape, const struct vr_walker *walker);
void vr_shape_observe(struct vr_shape *shape, const struct vr_walker *walker);
void vr_shape_learn(struct vr_shape *shape, const struct vr_walker *walker);

#endif
