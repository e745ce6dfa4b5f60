/* The second stage of a fit, which builds on the controls that won the means. */
#ifndef VR_FIT_STATISTIC_FIT_H
#define VR_FIT_STATISTIC_FIT_H

#include "fit/coefficients/coefficients.h"

/*
 * Fit the sds and quantiles of a list P,..., which may be NULL, and, where vr chose the controls,
 * the integrands that are thresholds. Add them to the document of these coefficients.
 */
int vr_fit_statistics(const struct vr_fitting *fitting, const struct vr_coefficients *coefficients,
                      const char *quantiles, struct vr_meta *document);

#endif
