/* The report as rows of a name and numbers, for programs to read. */
#ifndef VR_REPORT_FORMAT_RECORDS_H
#define VR_REPORT_FORMAT_RECORDS_H

#include "report/report.h"

struct vr_records {
    struct vr_strings fields, names;
    struct vr_strings statistics; /* such as "sd", where an integrand has a row for each */
    struct vr_strings methods;    /* with NULL for a plain chain; none with replicates */
    double *values;               /* a row after a row */
};

/* The means, or the replicates' spreads. */
struct vr_records vr_records_of_means(const struct vr_report *report, struct vr_scope *scope);

/* Those, or in a report of the posterior a row for each statistic. */
struct vr_records vr_report_records(const struct vr_report *report, struct vr_scope *scope);

/* NaN if there is no such row or field. */
double vr_record_value(const struct vr_records *records, size_t row, const char *field);

#endif
