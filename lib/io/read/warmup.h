/* Rows of a foreign table that it marks as warm-up. */
#ifndef VR_IO_READ_WARMUP_H
#define VR_IO_READ_WARMUP_H

#include "io/text/grid.h"

/* Whether a column of the grid is of text that names the phase of each row. */
bool vr_names_phases(const struct vr_grid *grid, size_t column);

/* `table`, whose columns are the grid's, less the rows that one of them marks, and less that. */
struct vr_table *vr_drop_marked_warmup(struct vr_table *table, const struct vr_grid *grid,
                                       struct vr_scope *scope);

/* Leave a warning if a column of any other name divides the rows of `draws` into long stretches. */
int vr_check_stretches(const struct vr_grid *grid, const struct vr_table *draws);

/* Leave a warning if a comment among the rows speaks of warm-up. */
void vr_check_warmup_comments(const struct vr_grid *grid);

#endif
