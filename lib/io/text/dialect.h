/* Working out how a table is written from its first lines. */
#ifndef VR_IO_TEXT_DIALECT_H
#define VR_IO_TEXT_DIALECT_H

#include "io/text/cells.h"
#include "io/text/source.h"

struct vr_dialect {
    bool headed;    /* set by the caller: there is a header, even if its names are numbers */
    char separator; /* ' ' for any run of blanks */
    char header_separator;
    char decimal_mark;
    size_t width;
    size_t title_lines;  /* before the header, or before the first row if there is none */
    size_t header_lines; /* 0 if there is no header; above 1 if a name holds a newline */
    bool row_names;      /* the header lacks the first column, as from R's write.table() */
    bool row_pairs;      /* the first column is unnamed, and holds labels such as (0, 17) */
    bool gaps;     /* every row has empty cells that the header lacks, from doubled separators */
    bool *is_text; /* for each column */
};

/* Looks at the lines ahead in `source`, and takes none. The width is 0 if there is no table. */
int vr_dialect_detect(struct vr_source *source, struct vr_dialect *dialect, struct vr_scope *scope);

#endif
