/* Reading the columns of a table, and filling in the estimates that a report has laid out. */
#ifndef VR_REPORT_ESTIMATE_MEASURE_H
#define VR_REPORT_ESTIMATE_MEASURE_H

#include "report/estimate/integrands.h"
#include "report/report.h"

int vr_measure_estimates(const struct vr_integrands *integrands, struct vr_report *report,
                         struct vr_scope *scope);

#endif
