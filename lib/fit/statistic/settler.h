/* What the statistics of one variable share while they are found. */
#ifndef VR_FIT_STATISTIC_SETTLER_H
#define VR_FIT_STATISTIC_SETTLER_H

#include "fit/statistic/allowance.h"
#include "fit/statistic/marginal.h"

struct vr_settler {
    struct vr_trial trial;
    struct vr_marginal marginal;
    struct vr_exposure exposure;
    const struct vr_survey *survey;
    double mean, mean_error; /* adjusted */
    struct vr_scope *scope;
};

/*
 * Sort the draws, and fill in the marginal's orders, the exposure and the mean. Returns 0 if some
 * values are not finite, and -1 on failure.
 */
int vr_look_at_variable(struct vr_settler *settler);

/* Whether enough effective draws lie on the rarer side of a jump. */
bool vr_has_draws_beyond(const struct vr_settler *settler, double probability);

/* Try the controls of a jump at the statistic's point. Returns whether they gain, or -1. */
int vr_try_jump(struct vr_settler *settler, struct vr_statistic_fit *statistic,
                struct vr_verdict *verdict);

#endif
