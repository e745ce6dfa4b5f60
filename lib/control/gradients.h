/* What the families built on Stein's identity ask of a chain's gradients. */
#ifndef VR_CONTROL_GRADIENTS_H
#define VR_CONTROL_GRADIENTS_H

#include "control/family.h"

/* Unsuited unless every coordinate of the state has a gradient. */
int vr_need_gradients(const struct vr_draws *draws, const char *method, struct vr_scope *scope);

/* A family's check: E[g] = 0 and E[z g'] = -I, as they are if the gradients are right and the
 * density vanishes at the edge of its support. */
int vr_check_gradients(const struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope);

/* The part of that check which looks for a bound too remote for those identities to show. */
int vr_warn_of_walls(struct vr_draws *draws, struct vr_scope *scope);

#endif
