/* One pass over a variable's rows: fit a statistic's controls, and judge them on held-out cells. */
#ifndef VR_FIT_STATISTIC_TRIAL_H
#define VR_FIT_STATISTIC_TRIAL_H

#include "fit/select/cross_validation.h"
#include "fit/statistic/store.h"

/* One thread's room for the statistics of one variable. */
struct vr_trial {
    const struct vr_variable_fit *variable;
    const struct vr_store *store;
    size_t stored_fits;
    bool refit; /* or else the statistic's whole fit is only judged */

    struct vr_needs needs;
    struct vr_rows rows;
    struct vr_matrix columns;
    struct vr_batches batches;
    double *grams; /* of each cell, and then of all */
};

/* What a trial found for the mean of y. */
struct vr_verdict {
    bool gained;
    double mean;
    double error, plain_error; /* neither is widened */
    struct vr_evidence evidence;
};

/* The caller has set the first members. */
int vr_trial_start(struct vr_trial *trial, struct vr_scope *scope);

/* With `refit`, a statistic that gained gets its coefficients, for which it must have room. */
int vr_trial_run(struct vr_trial *trial, struct vr_statistic_fit *statistic,
                 struct vr_verdict *verdict, struct vr_scope *scope);

#endif
