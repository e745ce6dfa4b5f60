/* Which columns a report is about, and what the fits said of them. */
#ifndef VR_REPORT_ESTIMATE_INTEGRANDS_H
#define VR_REPORT_ESTIMATE_INTEGRANDS_H

#include "control/data/draws.h"
#include "io/stream/adjusted.h"
#include "report/estimate/estimate.h"

struct vr_integrand {
    const char *name;
    size_t plain, adjusted; /* columns; the same on a plain chain */
    size_t outcome;         /* its place among each chain's outcomes */
};

struct vr_integrands {
    struct vr_table *table;
    struct vr_roles roles;
    struct vr_integrand *items;
    size_t count;
    const struct vr_outcome **outcomes; /* for each chain; NULL on a plain chain */
    size_t outcome_count;
    double *fitted_rows; /* for each chain, the rows that its fit had */
    /* For each chain, the outcome of each column that holds a statistic, once they are read. */
    const struct vr_outcome ***statistics;
};

int vr_integrands_find(const struct vr_table *table, const struct vr_strings *lists,
                       struct vr_integrands *integrands, struct vr_scope *scope);

/* For each, whether it is a parameter, as against one of a mass of derived columns. */
bool *vr_integrands_parameters(const struct vr_integrands *integrands, struct vr_scope *scope);

/* The draws whose integrands are the plain columns of these. */
int vr_integrands_as_draws(const struct vr_integrands *integrands, struct vr_draws *draws,
                           struct vr_scope *scope);

/* Set the method and the fit's errors for a blank estimate, whose chain is set. */
void vr_integrand_describe(const struct vr_integrands *integrands,
                           const struct vr_integrand *integrand, struct vr_estimate *estimate);

/* After this, the same can be done for a statistic of an integrand, with a name such as "q5". */
int vr_integrands_read_statistics(struct vr_integrands *integrands, struct vr_scope *scope);
void vr_statistic_describe(const struct vr_integrands *integrands,
                           const struct vr_integrand *integrand, struct vr_estimate *statistic);

/* The column of its adjusted series, or VR_NONE. */
size_t vr_statistic_find(const struct vr_integrands *integrands,
                         const struct vr_integrand *integrand, const char *statistic);

#endif
