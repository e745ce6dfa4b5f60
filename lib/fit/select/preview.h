/* On a long chain, a small part of the rows shows that most losers are not worth a whole pass. */
#ifndef VR_FIT_SELECT_PREVIEW_H
#define VR_FIT_SELECT_PREVIEW_H

#include "fit/select/candidate.h"

/*
 * Returns 0 if least squares on the mix is sure to gain little over every integrand's leader; 1 if
 * it may gain, or a preview would not save time; -1 on failure.
 */
int vr_may_gain(const struct vr_fitting *fitting, const struct vr_mix *mix);

#endif
