/* Looking for walls that nobody declared, at the ends of each coordinate's draws. */
#ifndef VR_CONTROL_EDGES_H
#define VR_CONTROL_EDGES_H

#include "control/draws.h"

/*
 * Unsuited, with a warning for the report, if the draws end where their gradients say that they
 * should go on. A declared bound is no such end.
 */
int vr_check_edges(struct vr_draws *draws, struct vr_scope *scope);

#endif
