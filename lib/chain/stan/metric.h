/*
 * Checking a state against Stan's adapted metric, which has an element for each coordinate that
 * Stan sampled: about its variance, on the scale of lp__.
 */
#ifndef VR_CHAIN_STAN_METRIC_H
#define VR_CHAIN_STAN_METRIC_H

#include "chain/stan/unconstrain.h"

/* The key of a # line that says why the state cannot be what lp__ is the density of. */
#define VR_WRONG_STATE "wrong-state"

/* 0 if the files do not give it. */
size_t vr_stan_metric_size(const struct vr_table *table);

/* For the state that a program declares. The wrong number of coordinates is a failure. */
int vr_stan_check_program(const struct vr_table *table, const struct vr_stan_state *state,
                          const char *program, struct vr_scope *scope);

/*
 * For the state that a user typed, leave remarks on what is assumed and what is in doubt. `read` is
 * the table as it was read, with Stan's order of columns.
 */
int vr_stan_check_typed(const struct vr_table *table, const struct vr_table *read,
                        struct vr_scope *scope);

#endif
