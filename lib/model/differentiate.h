/* vr-grad: a target's log density and gradient at each draw of a chain. */
#ifndef VR_MODEL_DIFFERENTIATE_H
#define VR_MODEL_DIFFERENTIATE_H

#include "io/table/table.h"
#include "model/target.h"

/*
 * The chains with new lp__ and grad_NAME columns. `state` holds LISTs of the columns that are the
 * target's coordinates; with none, they are matched by name, or else by place. If the target can
 * unconstrain, they are its parameters instead, and the coordinates are added.
 */
struct vr_table *vr_differentiate(const struct vr_table *chains, const struct vr_target *target,
                                  const struct vr_strings *state, struct vr_scope *scope);

#endif
