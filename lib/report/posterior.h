/* What a report of the posterior has beyond the means: which statistics, and in what order. */
#ifndef VR_REPORT_POSTERIOR_H
#define VR_REPORT_POSTERIOR_H

#include "report/estimate/integrands.h"
#include "report/report.h"

/* Choose the probabilities and the sections, and give each estimate its blank statistics. */
int vr_posterior_lay_out(struct vr_integrands *integrands, struct vr_report *report,
                         struct vr_scope *scope);

#endif
