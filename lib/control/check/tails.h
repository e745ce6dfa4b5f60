/* How heavy the tails of the state are, and so how much of an error the draws cannot show. */
#ifndef VR_CONTROL_CHECK_TAILS_H
#define VR_CONTROL_CHECK_TAILS_H

#include "control/data/draws.h"

/*
 * Give each integrand of the surveyed draws the vr_unseen_error() of the tail that matters most to
 * it: that of the state as a whole, or one end of a coordinate that holds much of its variance.
 */
int vr_survey_tails(struct vr_draws *draws);

#endif
