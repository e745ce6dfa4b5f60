/* vr-cat --stan: the draws on the scale on which Stan sampled them, which is that of its lp__. */
#ifndef VR_CHAIN_STAN_UNCONSTRAIN_H
#define VR_CHAIN_STAN_UNCONSTRAIN_H

#include "io/table/roles.h"

/* The key of a # line that gives the place of a statement that leaves constants out of lp__. */
#define VR_DROPS_CONSTANTS "drops-constants"

/* Coordinates in Stan's order, and the column that each is made from. */
struct vr_stan_state {
    struct vr_columns columns, sources;
    bool transformed; /* some differ from their sources */
};

/*
 * Add a column unc_NAME for each element of the parameters that the program at `path` declares, and
 * make those the state. Where diagnostic files have given the state already, `state` is left empty.
 */
int vr_stan_unconstrain(struct vr_table *table, const char *path, struct vr_stan_state *state,
                        struct vr_scope *scope);

#endif
