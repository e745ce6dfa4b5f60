/* What the error of a statistic's series leaves out. */
#ifndef VR_FIT_STATISTIC_ALLOWANCE_H
#define VR_FIT_STATISTIC_ALLOWANCE_H

#include "fit/statistic/trial.h"

/*
 * Give a statistic that has its slope the allowance for its last trial. `doubt` is an error in the
 * mean of y that the trial could not see. Returns whether the statistic still gains.
 */
bool vr_allow_for_statistic(struct vr_statistic_fit *statistic, const struct vr_trial *trial,
                            const struct vr_verdict *verdict, double doubt);

/* Carry the `unseen_draws` that a family asks for each integrand's mean over to its statistics. */
void vr_statistics_inherit_doubts(struct vr_statistic_fits *fits, const double *unseen_draws);

#endif
