/* The report as rows of a name and numbers, for programs to read. */
#ifndef VR_REPORT_FORMAT_RECORDS_H
#define VR_REPORT_FORMAT_RECORDS_H

#include "report/report.h"

struct vr_records {
    struct vr_strings fields, names;
    double *values; /* a row after a row */
};

struct vr_records vr_report_records(const struct vr_report *report, struct vr_scope *scope);

#endif
