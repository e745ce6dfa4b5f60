/* The ways of writing a report, and what they share. */
#ifndef VR_REPORT_FORMAT_FORMAT_H
#define VR_REPORT_FORMAT_FORMAT_H

#include "report/report.h"

struct vr_report_format {
    const char *name;
    void (*write)(const struct vr_report *report, struct vr_text *text);
    bool shows_remarks;  /* if not, the caller has to */
    bool shows_pictures; /* so the report must be made with them */
};

struct vr_strings vr_report_format_names(struct vr_scope *scope);
const struct vr_report_format *vr_report_format_find(const char *name, struct vr_scope *scope);

/* The report as rows of a name and numbers, for programs to read. */
struct vr_records {
    struct vr_strings fields, names;
    double *values; /* a row after a row */
};

struct vr_records vr_report_records(const struct vr_report *report, struct vr_scope *scope);

/* Numbers and names for people to read. NaN is NA. */
const char *vr_show_to_error(double value, double error, struct vr_scope *scope);
const char *vr_show_rough(double value, struct vr_scope *scope); /* 0.93, 41, 5300, 1.2e8 */
const char *vr_show_count(double count, struct vr_scope *scope);
const char *vr_show_names(const struct vr_strings *names, struct vr_scope *scope); /* a few */

/* A sentence for each method in use, which names its integrands unless it has them all. */
struct vr_strings vr_show_methods(const struct vr_report *report, struct vr_scope *scope);

#endif
