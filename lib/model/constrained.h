/* Draws of a target that has parameters apart from its coordinates, as a Stan model does. */
#ifndef VR_MODEL_CONSTRAINED_H
#define VR_MODEL_CONSTRAINED_H

#include "io/table/roles.h"
#include "model/target.h"

struct vr_constrained {
    struct vr_table *table;
    struct vr_columns parameters, coordinates;
};

/*
 * The chains without gradients, and with a new column for each coordinate. `lists` may name the
 * columns of the parameters in the target's order; otherwise they are found by name.
 */
int vr_unconstrain(struct vr_constrained *draws, const struct vr_table *chains,
                   const struct vr_target *target, const struct vr_strings *lists,
                   struct vr_scope *scope);

/*
 * Fails unless the run's own log density is the target's, to a constant and to rounding. `results`
 * has the target's, and then its gradient. A run without one gets a warning.
 */
int vr_check_against_run(const struct vr_constrained *draws, const struct vr_table *results,
                         struct vr_scope *scope);

#endif
