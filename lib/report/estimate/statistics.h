/* Concluding the sd and quantiles of an integrand, so that together they are possible. */
#ifndef VR_REPORT_ESTIMATE_STATISTICS_H
#define VR_REPORT_ESTIMATE_STATISTICS_H

#include "report/estimate/estimate.h"

/* Give a statistic its plain value, which stands until it is given an adjusted series. */
void vr_statistic_start(struct vr_estimate *statistic, struct vr_measured plain);

/*
 * Conclude the sd and quantiles of an estimate whose draws run from `least` to `greatest`. The sd
 * is then not negative, and the quantiles rise and lie among the draws, and so within the support.
 */
void vr_statistics_conclude(struct vr_estimate *estimate, const struct vr_numbers *probabilities,
                            double least, double greatest, double level);

#endif
