/* Whether the controls that Stein's operator makes have mean zero on a chain. */
#ifndef VR_CONTROL_CHECK_STEIN_H
#define VR_CONTROL_CHECK_STEIN_H

#include "control/stein/operator.h"

/* Fail unless the operator has a wall at each declared bound that matters. */
int vr_check_walls(const struct vr_stein *stein, const struct vr_draws *draws,
                   struct vr_scope *scope);

/*
 * The check of a set whose operator reads recorded gradients: it has those walls, the gradients are
 * right, and the draws show no other wall.
 */
int vr_check_stein(const struct vr_stein *stein, struct vr_draws *draws, struct vr_scope *scope);

#endif
