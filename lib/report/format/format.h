/* The ways of writing a report. */
#ifndef VR_REPORT_FORMAT_FORMAT_H
#define VR_REPORT_FORMAT_FORMAT_H

#include "report/report.h"

struct vr_report_format {
    const char *name;
    void (*write)(const struct vr_report *report, struct vr_text *text);
    bool shows_remarks; /* if not, the caller has to */
    bool has_plots;     /* so the report must be made with them */
};

struct vr_strings vr_report_format_names(struct vr_scope *scope);
const struct vr_report_format *vr_report_format_find(const char *name, struct vr_scope *scope);

#endif
