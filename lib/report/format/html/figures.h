/* The plots of one integrand. Each `name` is markup. */
#ifndef VR_REPORT_FORMAT_HTML_FIGURES_H
#define VR_REPORT_FORMAT_HTML_FIGURES_H

#include "report/report.h"

/* The running mean, the trace and the autocorrelation of an estimate that has plot data. */
void vr_draw_chain(const struct vr_estimate *estimate, double level, const char *name,
                   struct vr_text *text);

/* Box plots of its estimates from `count` chains. */
void vr_draw_replicates(const struct vr_estimate *estimates, size_t count, const char *name,
                        struct vr_text *text);

#endif
