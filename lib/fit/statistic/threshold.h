/*
 * An integrand such as beta>0 jumps where its margin, beta, passes a point. A control with the same
 * jump is made from the field that is fitted for the margin's mean, so the margin must be an
 * integrand too. If the user did not name it, it is added at the end as a helper, which the
 * coefficients hold but the adjusted stream does not show.
 */
#ifndef VR_FIT_STATISTIC_THRESHOLD_H
#define VR_FIT_STATISTIC_THRESHOLD_H

#include "control/data/draws.h"

/* To draws that have their integrands but have not been surveyed. */
int vr_add_margins(struct vr_draws *draws);

/* How many of the integrands, from the first, are no helpers. */
size_t vr_shown_integrands(const struct vr_picks *integrands);

/* The integrand that is this one's margin, and the point; VR_NONE if it has none. */
size_t vr_margin_of(const struct vr_draws *draws, size_t integrand, double *point);

#endif
