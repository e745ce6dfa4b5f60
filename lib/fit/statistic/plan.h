/* Choosing, from a sample of the rows, what each variable's controls will be made of. */
#ifndef VR_FIT_STATISTIC_PLAN_H
#define VR_FIT_STATISTIC_PLAN_H

#include "fit/coefficients/coefficients.h"
#include "fit/statistic/statistic.h"

/* Give a proxy, a stretch and partners to each variable whose mean has a field. */
int vr_plan_variables(struct vr_statistic_fits *fits, const struct vr_coefficients *coefficients,
                      const struct vr_draws *draws, struct vr_scope *scope);

#endif
