/* When the rounding of a chain's numbers biases an estimate. */
#ifndef VR_CONTROL_CHECK_ROUNDING_H
#define VR_CONTROL_CHECK_ROUNDING_H

#include "control/data/excerpt.h"
#include "stats/grid.h"

/* Set *objection to why the state or its gradients are too coarse, or to NULL. With `density`, lp__
 * is judged instead of the gradients. */
int vr_judge_rounding(const struct vr_draws *draws, bool density, const char **objection,
                      struct vr_scope *scope);

/* About how far, in standard deviations, the rounding of the state and of lp__ may move a mean. */
int vr_rounding_bias(const struct vr_draws *draws, double *bias, struct vr_scope *scope);

#endif
