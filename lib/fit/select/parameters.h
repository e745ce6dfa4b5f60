/* Telling a model's parameters from the mass of columns that are derived from them. */
#ifndef VR_FIT_SELECT_PARAMETERS_H
#define VR_FIT_SELECT_PARAMETERS_H

#include "control/data/draws.h"

/*
 * For each integrand, whether it counts as a parameter: a coordinate of the state, the same on
 * another scale, or one of the few columns that stand in small arrays. If the integrands are not
 * many, all do. The order of the columns plays no part. NULL on failure.
 */
bool *vr_find_parameters(const struct vr_draws *draws, struct vr_scope *scope);

/* If some integrands are not parameters, list them in a "# derived:" line. */
int vr_record_derived(const struct vr_draws *draws, struct vr_meta *meta);

#endif
