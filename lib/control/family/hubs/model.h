/* A model of the posterior given its hubs: a node for every other coordinate, children first. */
#ifndef VR_CONTROL_FAMILY_HUBS_MODEL_H
#define VR_CONTROL_FAMILY_HUBS_MODEL_H

#include "control/family/hubs/node.h"

struct vr_hub_model {
    struct vr_hub_basis basis;
    struct vr_node *nodes;
    size_t count, links;
    size_t unknowns; /* about how many each node may have */
    size_t size;     /* the numbers in a fit */

    /* Each fit in `held_out` was made without one part of the cells. There may be none. */
    size_t cells, parts;
    double *whole, *held_out;
};

/* Study the draws, fit a model, and add both to a recipe. */
int vr_hub_model_plan(struct vr_draws *draws, bool force, struct vr_meta *recipe,
                      struct vr_scope *scope);

int vr_hub_model_read(struct vr_hub_model *model, const struct vr_stein *stein,
                      const struct vr_columns *hubs, const struct vr_meta *recipe,
                      struct vr_scope *scope);

/* The fit that serves the rows of a cell; VR_NONE gives the whole. */
const double *vr_hub_model_fit_for(const struct vr_hub_model *model, size_t cell);

#endif
