/* What the report must know of an integrand's winner, to give it an error and an interval. */
#ifndef VR_FIT_SELECT_OUTCOME_H
#define VR_FIT_SELECT_OUTCOME_H

#include "fit/select/candidate.h"
#include "io/stream/adjusted.h"

/* Its method is VR_NO_METHOD if the integrand stays plain, and no coefficients are then kept. */
struct vr_outcome vr_outcome_of(const struct vr_fitting *fitting, size_t integrand);

#endif
