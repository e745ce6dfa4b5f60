/* The ways of writing a report. */
#ifndef VR_REPORT_FORMAT_FORMAT_H
#define VR_REPORT_FORMAT_FORMAT_H

#include "io/output.h"
#include "report/report.h"

struct vr_report_format {
    const char *name;
    void (*write)(const struct vr_report *report, struct vr_text *text);
    bool shows_remarks;
    bool has_plots; /* so the report must be made with them */
};

struct vr_strings vr_report_format_names(struct vr_scope *scope);
const struct vr_report_format *vr_report_format_find(const char *name, struct vr_scope *scope);

/* Write the report; and if the format has no place for its remarks, pass those on as notes. */
int vr_report_write(const struct vr_report *report, const struct vr_report_format *format,
                    struct vr_output *output, struct vr_scope *scope);

#endif
