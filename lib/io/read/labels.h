/* The columns of a foreign table that label its rows: chain numbers, iterations and text. */
#ifndef VR_IO_READ_LABELS_H
#define VR_IO_READ_LABELS_H

#include "io/text/grid.h"

/*
 * The draws of a grid, divided into chains, with no label left but .iteration. A `run_log` is one
 * that its program appends to when it resumes a run.
 */
struct vr_table *vr_follow_labels(const struct vr_grid *grid, bool run_log, struct vr_scope *scope);

/* Record the thinning that a column of rising iteration numbers shows. */
int vr_find_thinning(const struct vr_table *table, size_t column);

#endif
