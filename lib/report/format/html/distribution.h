/* The plots of one variable in a report of the posterior. */
#ifndef VR_REPORT_FORMAT_HTML_DISTRIBUTION_H
#define VR_REPORT_FORMAT_HTML_DISTRIBUTION_H

#include "report/report.h"

/* For an estimate that has a curve. `name` is markup. */
void vr_draw_distribution(const struct vr_report *report, const struct vr_estimate *estimate,
                          const char *name, struct vr_text *text);

#endif
