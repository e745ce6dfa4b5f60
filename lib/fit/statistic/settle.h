/* Finding each statistic on a chain: its coefficients, its estimate, and what its error needs. */
#ifndef VR_FIT_STATISTIC_SETTLE_H
#define VR_FIT_STATISTIC_SETTLE_H

#include "fit/coefficients/coefficients.h"
#include "fit/statistic/statistic.h"

/*
 * Linearise each statistic about its estimate on these surveyed draws, and give it its allowance.
 * With `refit` its coefficients are fitted too. Statistics that do not gain, or for which the draws
 * cannot vouch, are taken out, and so are variables that have none left.
 */
int vr_settle_statistics(struct vr_statistic_fits *fits, const struct vr_coefficients *coefficients,
                         const struct vr_draws *draws, bool refit, struct vr_scope *scope);

#endif
