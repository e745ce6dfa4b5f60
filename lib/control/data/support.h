/* Where the state can go: a box, as far as the chain's # lines tell. */
#ifndef VR_CONTROL_DATA_SUPPORT_H
#define VR_CONTROL_DATA_SUPPORT_H

#include "chain/bounds.h"
#include "control/data/draws.h"

struct vr_support {
    struct vr_bound *bounds; /* of each coordinate, on the scale of the state */
    /* There are no others: they were declared, or the state is Stan's unconstrained one, or the
     * target is one of vr-sample's own. */
    bool known;
};

/*
 * `typed` is a LIST of further bounds from the command line, or NULL. The bounds of a column carry
 * over to a coordinate that is a transform of it, such as log(sigma).
 */
int vr_support_find(const struct vr_draws *draws, const char *typed, struct vr_support *support,
                    struct vr_scope *scope);

/* For when controls have relied on the support: note what they assumed, unless it is known. */
int vr_note_support(struct vr_draws *draws);

#endif
