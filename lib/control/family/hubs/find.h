/* Which coordinates govern the rest, and which go together: from the draws and gradients alone. */
#ifndef VR_CONTROL_FAMILY_HUBS_FIND_H
#define VR_CONTROL_FAMILY_HUBS_FIND_H

#include "control/data/blocks.h"

enum { VR_MOST_HUBS = 8 };

/* All are coordinates of the state. */
struct vr_hubs {
    struct vr_columns hubs;  /* the strongest first; there may be none */
    struct vr_columns pairs; /* of other coordinates, two by two, the closest first */
};

/* The draws must have been surveyed, and have gradients. The work is done once for each. */
int vr_hubs_find(struct vr_draws *draws, struct vr_hubs *found, struct vr_scope *scope);

/* As the lines "hubs" and "pairs" of a recipe. */
void vr_hubs_record(const struct vr_hubs *found, struct vr_meta *recipe);
int vr_hubs_read(struct vr_hubs *found, const struct vr_meta *recipe, size_t dim,
                 struct vr_scope *scope);

#endif
