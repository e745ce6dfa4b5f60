/* Estimates, their errors and what to beware of, for a plain chain or an adjusted one. */
#ifndef VR_REPORT_REPORT_H
#define VR_REPORT_REPORT_H

#include "io/table/table.h"
#include "stats/error.h"
#include "stats/mixing.h"

struct vr_numbers {
    double *values;
    size_t count;
};

struct vr_report_options {
    struct vr_strings integrands; /* LISTs; none for every variable */
    double level;
    bool per_chain, replicates, pictures;
    struct vr_numbers quantiles, cdf; /* probabilities, and points */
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
    double *extras;             /* its quantiles, then its distribution function */
    struct vr_picture *picture; /* NULL unless it was asked for */
};

/* One integrand across chains, each taken as a replicate. */
struct vr_spread {
    const char *name;
    double replicates, mean, variance, se, plain_mean, plain_variance, vrf;
};

struct vr_report {
    struct vr_report_options options;
    bool adjusted;
    size_t draws, chains;
    struct vr_meta meta;
    /* With per_chain or replicates, each integrand's chains follow one another. */
    struct vr_estimate *estimates;
    size_t count;
    struct vr_spread *spreads; /* with replicates, one for each integrand */
    size_t spread_count;
    struct vr_strings warnings, notes; /* sentences without their full stops */
    const char *gain;                  /* what the controls were worth; NULL on a plain chain */
};

struct vr_report *vr_report_make(const struct vr_table *table,
                                 const struct vr_report_options *options, struct vr_scope *scope);

/* An estimate of which nothing is known yet. */
struct vr_estimate vr_estimate_blank(const char *name);

/* Set the estimate, its method, se, the interval and vrf from the other members. */
void vr_estimate_conclude(struct vr_estimate *estimate, double level);

/* Add the warnings, notes and gain that the estimates and the # lines call for. */
void vr_report_remark(struct vr_report *report, struct vr_scope *scope);

#endif
