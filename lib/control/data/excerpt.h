/* A bounded sample of rows, for checks that need not see them all. */
#ifndef VR_CONTROL_DATA_EXCERPT_H
#define VR_CONTROL_DATA_EXCERPT_H

#include "control/data/blocks.h"

/* Runs of consecutive rows, spread evenly over the table. The values need not be finite. */
struct vr_excerpt {
    struct vr_matrix values;
    size_t run;    /* the rows in each */
    bool *follows; /* whether a row was drawn straight after the one above it */
};

int vr_excerpt_read(struct vr_excerpt *excerpt, const struct vr_table *table,
                    struct vr_columns columns, struct vr_scope *scope);

#endif
