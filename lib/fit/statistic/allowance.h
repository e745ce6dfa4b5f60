/* What the error of a statistic's series leaves out. */
#ifndef VR_FIT_STATISTIC_ALLOWANCE_H
#define VR_FIT_STATISTIC_ALLOWANCE_H

#include "fit/statistic/trial.h"

/* How far a variable's draws go. */
struct vr_exposure {
    double ess, skewness;
    double missing; /* vr_missing_draws() */
};

/*
 * Give a statistic the allowance for its last trial, on the scale of y, and return the error that
 * follows for the mean of y. `doubt` is an error in that mean that the trial could not see.
 */
double vr_allow_for_statistic(struct vr_statistic_fit *statistic, const struct vr_trial *trial,
                              struct vr_exposure exposure, const struct vr_verdict *verdict,
                              double doubt);

/*
 * Then put it on the scale of a statistic that has its slope, with no less error than `least`.
 * Returns whether all is finite.
 */
bool vr_scale_allowance(struct vr_statistic_fit *statistic, double least);

/* Carry the `unseen_draws` that a family asks for each integrand's mean over to its statistics. */
void vr_statistics_inherit_doubts(struct vr_statistic_fits *fits, const double *unseen_draws);

#endif
