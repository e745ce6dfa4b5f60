/* What the families built on Stein's identity ask of a chain's gradients. */
#ifndef VR_CONTROL_CHECK_GRADIENTS_H
#define VR_CONTROL_CHECK_GRADIENTS_H

#include "control/family.h"

/* Unsuited unless every coordinate of the state has a gradient. */
int vr_need_gradients(const struct vr_draws *draws, const char *method, struct vr_scope *scope);

/* Fails unless E[g] = 0 and E[z g'] = -I, as they are if the gradients are right and the density
 * vanishes at the edge of its support. Declared bounds are allowed for. */
int vr_check_gradients(struct vr_draws *draws, struct vr_scope *scope);

#endif
