/* Gradients that were written on the wrong row. */
#ifndef VR_CONTROL_CHECK_ROW_SHIFT_H
#define VR_CONTROL_CHECK_ROW_SHIFT_H

#include "control/data/excerpt.h"

/*
 * How many rows after its state a gradient stands: 0, unless there is clearly a shift. The excerpt
 * is of the state and then its gradients.
 */
int vr_gradient_lag(const struct vr_excerpt *excerpt, size_t dim);

#endif
