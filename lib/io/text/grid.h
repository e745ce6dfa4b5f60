/* Reads delimited text, in whatever dialect, into a table. Every text format is built on this. */
#ifndef VR_IO_TEXT_GRID_H
#define VR_IO_TEXT_GRID_H

#include "io/table/builder.h"
#include "io/text/cells.h"
#include "io/text/dialect.h"

/* A comment, or with NULL for `text` a repeat of the header, as when files are joined. */
struct vr_mark {
    const char *text;
    size_t line, rows_before;
};

/* The row label (a, b) is held as a * VR_PAIR_BASE + b. */
#define VR_PAIR_BASE 0x1p30

struct vr_grid {
    /* Set by the caller. */
    bool whole_lines_only; /* drop a last row that has no line end, since it may be cut */
    bool keeps_last_line;  /* keep it even if it looks cut */
    bool
        names_lead; /* of the comments above a table with no header, the first that fits names it */
    bool numbers_only;         /* no column may be text */
    bool names_may_repeat;     /* a NAME that comes again in column 7 becomes NAME(7) */
    const char *ragged_remedy; /* what to do about a row of the wrong width; NULL for the usual */

    struct vr_table *table; /* without chains; a column without a name is x1, x2, ... by place */
    struct vr_dialect dialect;
    bool named;               /* the names come from a header, or from a comment just above */
    bool indexed;             /* the first column is an unnamed index, here called index__ */
    struct vr_names **levels; /* for a text column, the texts that its values number from 0 */
    struct vr_mark *marks;
    size_t mark_count, leading_marks; /* the leading ones stand above the header */
    size_t first_line;                /* that of the first row */
    bool dropped_last_line;

    struct vr_source *source;
    struct vr_builder builder;
    const char *header;
    struct vr_text record; /* a row that goes on past a newline within quotes */
    struct vr_cells cells;
    double *row;
    size_t header_row; /* the rows above the latest header that was a comment */
    size_t row_width;  /* the cells in a row, under the latest header */
    bool rearranged;   /* that header differs from the table's columns */
    size_t *places;    /* then the column of each cell, or VR_NONE */
};

/* Read down to the first row. The table then has its columns, or none if the file has no table. */
int vr_grid_open(struct vr_grid *grid, struct vr_source *source, struct vr_spool *spool,
                 struct vr_scope *scope);
int vr_grid_read_rows(struct vr_grid *grid);

/* For the parts of this module: take any one line; and fail because a record never ends. */
int vr_grid_add_line(struct vr_grid *grid, char *line, size_t length);
int vr_grid_unclosed_quote(const struct vr_grid *grid);

#endif
