/* Which columns a report is about, and what the fits said of them. */
#ifndef VR_REPORT_ESTIMATE_INTEGRANDS_H
#define VR_REPORT_ESTIMATE_INTEGRANDS_H

#include "io/stream/adjusted.h"
#include "io/table/roles.h"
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
    double *fitted_rows;                /* for each chain, the rows that its fit had */
};

int vr_integrands_find(const struct vr_table *table, const struct vr_strings *lists,
                       struct vr_integrands *integrands, struct vr_scope *scope);

/* Set the method and the fit's errors for an estimate over `count` chains from `first`. */
void vr_integrand_describe(const struct vr_integrands *integrands,
                           const struct vr_integrand *integrand, size_t first, size_t count,
                           struct vr_estimate *estimate);

#endif
