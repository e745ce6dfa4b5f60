/* A few thousand rows from all the cells, held in memory, for fits that need not see them all. */
#ifndef VR_CONTROL_DATA_SUBSAMPLE_H
#define VR_CONTROL_DATA_SUBSAMPLE_H

#include "control/data/blocks.h"

struct vr_subsample {
    struct vr_matrix values; /* a column for each input */
    size_t cells;
    size_t *bounds;  /* cells + 1 rows */
    double distinct; /* about how many of the rows differ */
};

/* A short chain gives all its rows, and a wide state gets more. The draws must be surveyed. */
int vr_subsample_take(struct vr_subsample *sample, const struct vr_draws *draws,
                      const struct vr_needs *needs, struct vr_scope *scope);

#endif
