/* Choosing, among the many controls that a tailored set holds in reserve, each integrand's own. */
#ifndef VR_FIT_SUMS_TAILORING_H
#define VR_FIT_SUMS_TAILORING_H

#include "fit/sums/control_sets.h"

/* Give each integrand the controls of the coordinates that it depends on, if the mix has such. */
int vr_mix_tailor(struct vr_mix *mix, const struct vr_draws *draws, struct vr_scope *scope);

#endif
