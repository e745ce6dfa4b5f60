/* The first records of a table, split at the separator that suits them best. */
#ifndef VR_IO_TEXT_EXCERPT_H
#define VR_IO_TEXT_EXCERPT_H

#include "io/text/cells.h"

enum { VR_EXCERPT_RECORDS = 60 };

struct vr_record {
    struct vr_cells cells;
    size_t line, line_count; /* from 0, among the lines ahead */
    size_t numbers, words;
    bool fractions; /* some number is not a whole one */
};

struct vr_excerpt {
    char separator;
    struct vr_record records[VR_EXCERPT_RECORDS];
    size_t count, width, numbers;
};

struct vr_excerpt *vr_excerpt_take(const char *text, const char *end, struct vr_scope *scope);

#endif
