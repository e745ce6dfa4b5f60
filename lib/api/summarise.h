/* vr-summary: from chains to a report of their posterior. */
#ifndef VR_API_SUMMARISE_H
#define VR_API_SUMMARISE_H

#include "fit/request.h"
#include "report/report.h"

/*
 * What `vr-fit --quantiles | vr-cv | vr-report --posterior` gives, for the integrands and quantiles
 * of the options. A table that is adjusted already is reported as it is; so is one that cannot be
 * fitted, with the reason as a warning.
 */
struct vr_report *vr_summarise(const struct vr_table *table, struct vr_fit_request request,
                               struct vr_report_options options, struct vr_scope *scope);

#endif
