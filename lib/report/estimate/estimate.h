/* What a report knows of one integrand. */
#ifndef VR_REPORT_ESTIMATE_ESTIMATE_H
#define VR_REPORT_ESTIMATE_ESTIMATE_H

#include "stats/error.h"
#include "stats/mixing.h"

struct vr_numbers {
    double *values;
    size_t count;
};

/* One integrand, over all the chains or over one. What is undefined is NaN. */
struct vr_estimate {
    const char *name, *method; /* the method is NULL on a plain chain */
    size_t chain;              /* from 1; 0 for all */
    size_t draws, missing, non_finite;
    bool constant, exact; /* exact: the adjusted series varies only by rounding */
    bool out_of_range;    /* its deviations cannot be squared */
    double weight;        /* of the draws, in all */

    double estimate, se, lower, upper, plain, plain_se, vrf, sd;
    struct vr_measured series; /* the adjusted series alone */
    const char *fitted;        /* its method, which is not `method` if the plain mean was better */
    struct vr_allowance allowance;
    struct vr_mixing mixing;
    double *extras;                 /* its quantiles, then its distribution function */
    struct vr_plot_data *plot_data; /* NULL unless it was asked for */

    /* In a report of the posterior: its sd and then its quantiles, each an estimate itself. */
    struct vr_estimate *statistics;
    struct vr_distribution_curve *curve; /* NULL unless it was asked for */
};

/* An estimate of which nothing is known yet. */
struct vr_estimate vr_estimate_blank(const char *name);

/* Set the estimate, its method, se, the interval and vrf from the other members. */
void vr_estimate_conclude(struct vr_estimate *estimate, double level);

/* Whether controls had a part in it. */
bool vr_is_controlled(const struct vr_estimate *estimate);

/* Whether every value is NaN, infinite or missing, as in a column that a model leaves unused. */
bool vr_is_void(const struct vr_estimate *estimate);

#endif
