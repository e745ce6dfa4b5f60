/* Estimates, their errors and what to beware of, for a plain chain or an adjusted one. */
#ifndef VR_REPORT_REPORT_H
#define VR_REPORT_REPORT_H

#include "io/table/table.h"
#include "report/estimate/estimate.h"
#include "report/sections.h"

struct vr_report_options {
    struct vr_strings integrands; /* LISTs; none for every variable */
    double level;
    bool per_chain, replicates, plots;
    struct vr_numbers quantiles, cdf; /* probabilities, and points */
    bool posterior;                   /* add the sd and quantiles, each with its error */
    const char *posterior_quantiles;  /* P,...; NULL for those that were fitted, or the usual */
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
    /* In a report of the posterior: the quantiles, rising, and the order for people to read. */
    struct vr_numbers probabilities;
    struct vr_sections sections;
    struct vr_strings warnings, notes; /* sentences without their full stops */
    const char *gain;                  /* what the controls were worth; NULL on a plain chain */
};

struct vr_report *vr_report_make(const struct vr_table *table,
                                 const struct vr_report_options *options, struct vr_scope *scope);

/* The rows of each integrand: one, or one for each chain. */
static inline size_t vr_rows_per_integrand(const struct vr_report *report)
{
    return report->estimates[0].chain > 0 ? report->chains : 1;
}

/* Whether there are so many integrands that remarks on them have to be sparing. */
static inline bool vr_is_long(const struct vr_report *report)
{
    return report->count > VR_MANY_INTEGRANDS * vr_rows_per_integrand(report);
}

/* Whether controls had a part in any of its figures. */
bool vr_report_is_controlled(const struct vr_report *report);

/* Add the warnings, notes and gain that the estimates and the # lines call for. */
void vr_report_remark(struct vr_report *report, struct vr_scope *scope);

#endif
