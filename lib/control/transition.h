/* How a chain was sampled, for the families that rest on the law of one step. */
#ifndef VR_CONTROL_TRANSITION_H
#define VR_CONTROL_TRANSITION_H

#include "control/family.h"
#include "io/table/samplers.h"

#define VR_TRANSITION_SETTINGS "sampler step cov"

/*
 * A step from x is normal with covariance H S; for an SDE, S is the diffusion times its transpose.
 */
struct vr_transition {
    enum vr_move move;
    size_t dim;
    double step;
    double *covariance, *factor; /* S and its Cholesky factor; NULL for the identity */
    /* Places among a set's inputs, or VR_NONE. The state comes first. */
    size_t pull, diffusion, stepsize, noise, uniform, proposal, acceptance;
};

static inline bool vr_is_metropolis(const struct vr_transition *transition)
{
    return vr_is_metropolis_move(transition->move);
}

static inline double vr_step_at(const struct vr_transition *transition, const struct vr_rows *rows,
                                size_t row)
{
    return transition->stepsize != VR_NONE ? vr_input(rows, transition->stepsize)[row]
                                           : transition->step;
}

/* Copy to the recipe what -p says of the sampler. All else is read from each chain's own # lines,
 * since the controls are valid only under the step that the chain really took. */
int vr_transition_plan(const struct vr_draws *draws, const struct vr_meta *settings,
                       struct vr_meta *recipe, struct vr_scope *scope);

/* Unsuited, saying what is missing and what would work, unless each step is recorded. `needs`
 * must be empty. */
int vr_transition_open(struct vr_transition *transition, const char *method,
                       const struct vr_meta *recipe, const struct vr_draws *draws,
                       struct vr_needs *needs, struct vr_scope *scope);

/* The mean of the step from each row. */
void vr_transition_mean(const struct vr_transition *transition, const struct vr_rows *rows,
                        struct vr_matrix mean);

#endif
