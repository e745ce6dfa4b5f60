/* Whether the controls that Stein's operator makes have mean zero on a chain. */
#ifndef VR_CONTROL_STEIN_CHECK_H
#define VR_CONTROL_STEIN_CHECK_H

#include "control/stein/operator.h"

/*
 * The check of a set whose operator reads recorded gradients: it has a wall at each declared bound
 * that matters, the gradients are right, and the draws show no other wall.
 */
int vr_check_stein(const struct vr_stein *stein, struct vr_draws *draws, struct vr_scope *scope);

#endif
