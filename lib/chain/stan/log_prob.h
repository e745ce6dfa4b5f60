/* Gradients for a finished run, from the output of CmdStan's log_prob method. */
#ifndef VR_CHAIN_STAN_LOG_PROB_H
#define VR_CHAIN_STAN_LOG_PROB_H

#include "chain/stan/unconstrain.h"

/* Whether the columns are lp__ and then g_NAME alone. */
bool vr_is_log_prob(const struct vr_table *table);

/*
 * A table with a row for each draw and a column grad_NAME for each coordinate. Each chain is paired
 * with the chain of `log_prob` that has its lp__, whose rows for saved warm-up are left out.
 */
struct vr_table *vr_log_prob_gradients(const struct vr_table *log_prob,
                                       const struct vr_table *table,
                                       const struct vr_stan_state *state, struct vr_scope *scope);

#endif
