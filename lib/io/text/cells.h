/* One record of delimited text: splitting it, and writing and reading its cells. */
#ifndef VR_IO_TEXT_CELLS_H
#define VR_IO_TEXT_CELLS_H

#include "base/text.h"

/* Start one as {.text.scope = scope}, and use it again for each record. */
struct vr_cells {
    struct vr_text text; /* the cells, each with its NUL */
    size_t *starts;
    size_t count;
    bool open_quote; /* the record ends inside quotes */
};

/* Cells come out unquoted and trimmed. A separator of ' ' stands for any run of blanks. */
int vr_cells_split(struct vr_cells *cells, const char *record, size_t length, char separator);

static inline char *vr_cell(const struct vr_cells *cells, size_t index)
{
    return cells->text.bytes + cells->starts[index];
}

/* The number of cells up to the last that is not empty. */
size_t vr_cells_filled(const struct vr_cells *cells);

/* Leave out the empty cells. */
void vr_cells_close_gaps(struct vr_cells *cells);

/* A cell as the name of a column: printable, and trimmed. */
const char *vr_cell_name(const char *cell, struct vr_scope *scope);

/* Read a number, a truth value or a missing value; false for anything else. */
bool vr_cell_value(const char *cell, char decimal_mark, double *value);

/* With either decimal mark. A missing value is neither. */
bool vr_cell_is_number(const char *cell, double *value);
bool vr_cell_is_word(const char *cell);

/* Read a pair of counts as Python prints it: (0, 17). */
bool vr_cell_pair(const char *cell, size_t pair[2]);

/* The text after the # of a comment line, or NULL if it is no comment. */
const char *vr_comment_text(const char *line);

/* Add a cell of text to a CSV record, in quotes if it needs them. */
void vr_text_cell(struct vr_text *record, const char *text);

#endif
