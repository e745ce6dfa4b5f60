/* The standard deviation and quantiles of plain draws, with their Monte Carlo errors. */
#ifndef VR_STATS_SPREAD_H
#define VR_STATS_SPREAD_H

#include "stats/error.h"
#include "stats/order.h"
#include "stats/series.h"

/*
 * Without `weights` the errors are mcse_sd() and mcse_quantile() of R's posterior. An error that is
 * undefined is NaN. `work` holds series->count values. The probability lies between 0 and 1.
 */
struct vr_measured vr_measure_sd(const struct vr_series *series, const double *weights, double mean,
                                 double sd, double *work, struct vr_scope *scope);
struct vr_measured vr_measure_quantile(const struct vr_series *series, const struct vr_order *order,
                                       const double *weights, double probability, double *work,
                                       struct vr_scope *scope);

/* The draws that enclose a quantile at this level, whatever its law. `ess` is its own, and finite.
 */
void vr_quantile_interval(const struct vr_order *order, const double *weights, double probability,
                          double ess, double level, double *lower, double *upper);

#endif
