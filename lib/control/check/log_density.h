/* What the families that rest on lp__ ask of it. */
#ifndef VR_CONTROL_CHECK_LOG_DENSITY_H
#define VR_CONTROL_CHECK_LOG_DENSITY_H

#include "control/data/draws.h"

/* Unsuited unless there is an lp__, and the rows are plain draws from it. */
int vr_need_density(const struct vr_draws *draws, const char *method, struct vr_scope *scope);

/*
 * Set *objection to why lp__ cannot serve the surveyed state, or to NULL: one of them is rounded
 * too far, or Stan's metric has shown that the state is not the one that it sampled. The
 * rounding is also warned of, as the state has been already.
 */
int vr_judge_density(struct vr_draws *draws, const char **objection, struct vr_scope *scope);

#endif
