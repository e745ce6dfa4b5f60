/* The report as columns of rounded text, for the formats that people read. */
#ifndef VR_REPORT_TEXT_COLUMNS_H
#define VR_REPORT_TEXT_COLUMNS_H

#include "report/report.h"

struct vr_text_column {
    struct vr_strings cells; /* the heading first */
    int expendable;          /* where room is short, those with the highest go first; 0 never */
};

struct vr_text_columns {
    struct vr_text_column *columns;
    size_t width;
    size_t *rows; /* the place in the report of each row below the heading */
};

/*
 * The estimates and then any quantiles; or a table for each section of the posterior, which has no
 * columns if the section holds no numbers. Sets *count, to 0 if memory ran out.
 */
struct vr_text_columns *vr_report_text_columns(const struct vr_report *report, size_t *count,
                                               struct vr_scope *scope);

#endif
