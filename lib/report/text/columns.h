/* The report as columns of rounded text, for the formats that people read. */
#ifndef VR_REPORT_TEXT_COLUMNS_H
#define VR_REPORT_TEXT_COLUMNS_H

#include "report/report.h"

enum { VR_MOST_TABLES = 2 };

struct vr_text_column {
    struct vr_strings cells; /* the heading first */
    int expendable;          /* where room is short, those with the highest go first; 0 never */
};

struct vr_text_columns {
    struct vr_text_column *columns;
    size_t width;
};

/* The estimates, then any quantiles. Returns how many tables there are; 0 if memory ran out. */
size_t vr_report_text_columns(const struct vr_report *report,
                              struct vr_text_columns tables[VR_MOST_TABLES],
                              struct vr_scope *scope);

#endif
