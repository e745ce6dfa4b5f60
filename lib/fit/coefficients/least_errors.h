/* The errors below which a family will not vouch for its controls, on the rows that they adjust. */
#ifndef VR_FIT_COEFFICIENTS_LEAST_ERRORS_H
#define VR_FIT_COEFFICIENTS_LEAST_ERRORS_H

#include "fit/coefficients/coefficients.h"

/* For each integrand, as the `unseen_draws` of an allowance. Most families give 0. */
double *vr_least_errors(const struct vr_coefficients *coefficients, const struct vr_draws *draws,
                        struct vr_scope *scope);

#endif
