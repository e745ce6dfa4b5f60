/* Gradients and lp__ that disagree. */
#ifndef VR_CONTROL_CHECK_AGAINST_DENSITY_H
#define VR_CONTROL_CHECK_AGAINST_DENSITY_H

#include "control/data/excerpt.h"

/*
 * Remark on gradients that are not the slope of lp__. If they `met` their own identities, those may
 * show that the fault is in lp__. The excerpt, of the state, its gradients and lp__, is
 * overwritten.
 */
int vr_compare_with_density(struct vr_draws *draws, struct vr_excerpt *excerpt, bool met,
                            struct vr_scope *scope);

#endif
