/* How far a wall that no test could find would move an estimate. */
#ifndef VR_CONTROL_CHECK_HIDDEN_WALLS_H
#define VR_CONTROL_CHECK_HIDDEN_WALLS_H

#include "control/stein/source.h"

/*
 * For each integrand, the most that Stein's controls would be biased if the density ended at the
 * last draw: at one or both ends of any one direction, or all round. The draws must be surveyed,
 * and have no weights.
 */
double *vr_hidden_wall_biases(struct vr_draws *draws, const struct vr_gradient_source *source,
                              struct vr_scope *scope);

#endif
