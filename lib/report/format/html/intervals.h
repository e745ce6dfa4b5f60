/* The posterior intervals of many variables, side by side. */
#ifndef VR_REPORT_FORMAT_HTML_INTERVALS_H
#define VR_REPORT_FORMAT_HTML_INTERVALS_H

#include "report/report.h"

/* A named line for each row or, for a long array, an upright one with its name as a tooltip. */
void vr_draw_intervals(const struct vr_report *report, const struct vr_section *section,
                       struct vr_text *text);

#endif
