/* Testing statistics whose mean should be zero against their Monte Carlo errors. */
#ifndef VR_CONTROL_CHECK_ZERO_MEAN_H
#define VR_CONTROL_CHECK_ZERO_MEAN_H

#include "control/family.h"

struct vr_statistics {
    size_t count;
    const struct vr_needs *needs;
    const void *job;
    /* Set sums[0..count) to the weighted sums over `count` rows from `first` of a block. */
    void (*sum)(const void *job, const struct vr_rows *rows, size_t first, size_t count,
                double *sums);
    /* Optional: prepare a block in its scratch columns. Without `sum`, the last of them are the
     * statistics. */
    void (*prepare)(const void *job, const struct vr_rows *rows);
};

struct vr_mean_test {
    double mean, error, freedom;
};

struct vr_mean_test *vr_test_means(const struct vr_draws *draws,
                                   const struct vr_statistics *statistics, struct vr_scope *scope);

/* Likewise for the controls of a set that is not sparse. */
struct vr_mean_test *vr_test_controls(const struct vr_set *set, const struct vr_draws *draws,
                                      struct vr_scope *scope);

/* How many times over a mean exceeds what chance allows, once in 1 / level, among `tests` tests. */
double vr_excess(const struct vr_mean_test *test, double level, size_t tests);

/* The test with the greatest such excess. */
size_t vr_worst_test(const struct vr_mean_test *tests, size_t count, double level);

/* The level at which a chain is refused, and that at which it gets a warning. */
#define VR_REFUSAL_LEVEL 1e-5
#define VR_WARNING_LEVEL 1e-3

#endif
