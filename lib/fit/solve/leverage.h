/* What least squares does to single rows: their leverage, and their weight in the estimate. */
#ifndef VR_FIT_SOLVE_LEVERAGE_H
#define VR_FIT_SOLVE_LEVERAGE_H

#include "fit/select/candidate.h"

/* For least squares on independent rows, remark on the largest leverage. */
int vr_report_leverage(struct vr_fitting *fitting, const struct vr_mix *mix,
                       const struct vr_method *method);

/*
 * Add a column to `table`, which has the rows of the draws, of weights that add up to 1 and give
 * the least-squares estimate of any integrand.
 */
int vr_add_integration_weights(const struct vr_mix *mix, const struct vr_draws *draws,
                               struct vr_table *table, const char *name);

#endif
