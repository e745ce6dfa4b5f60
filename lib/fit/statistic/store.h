/*
 * The ingredients of all the statistics, as a table. The means are applied to all the integrands a
 * block at a time, but a quantile is found by several passes over one variable.
 */
#ifndef VR_FIT_STATISTIC_STORE_H
#define VR_FIT_STATISTIC_STORE_H

#include "fit/statistic/reuse.h"

/* The columns of one integrand; VR_NONE for those that nothing needs. */
struct vr_stored {
    size_t values, mean;
    size_t field; /* the first of VR_FIELD_COLUMNS */
};

struct vr_store {
    struct vr_draws draws; /* with the chains, folds, weights and surveys of the original */
    struct vr_stored *integrands;
};

int vr_store_fill(struct vr_store *store, const struct vr_statistic_fits *fits,
                  const struct vr_coefficients *coefficients, const struct vr_draws *draws,
                  struct vr_scope *scope);

#endif
