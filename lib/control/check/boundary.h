/* Looking for walls that nobody declared, at the ends of each coordinate's draws. */
#ifndef VR_CONTROL_CHECK_BOUNDARY_H
#define VR_CONTROL_CHECK_BOUNDARY_H

#include "control/stein/source.h"

/*
 * Warn if the draws end, short of any declared bound, where their gradients say that they should go
 * on. Unsuited as well if that is beyond doubt. The draws must be surveyed.
 */
int vr_check_boundary(struct vr_draws *draws, const struct vr_gradient_source *source,
                      struct vr_scope *scope);

#endif
