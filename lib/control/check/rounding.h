/* How coarsely the numbers of a chain were written, and when that biases an estimate. */
#ifndef VR_CONTROL_CHECK_ROUNDING_H
#define VR_CONTROL_CHECK_ROUNDING_H

#include "control/data/excerpt.h"

/*
 * The spacing of the grid on which values lie, as a root mean square over them, or 0 if none shows.
 * It knows significant digits, decimal places and single precision.
 */
double vr_grid_of(const double *values, size_t count);

/* Set *objection to why the state or its gradients are too coarse, or to NULL. With `density`, lp__
 * is judged instead of the gradients. */
int vr_judge_rounding(const struct vr_draws *draws, bool density, const char **objection,
                      struct vr_scope *scope);

#endif
