/* Whether a chain took the steps that it is said to have taken. */
#ifndef VR_CONTROL_CHECK_TRANSITION_H
#define VR_CONTROL_CHECK_TRANSITION_H

#include "control/family.h"

/* A family's check: the rows follow one another by the stated step, and every chain moves. */
int vr_check_transition(const struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope);

#endif
