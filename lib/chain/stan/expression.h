/*
 * A bound, offset or multiplier in a Stan program: arithmetic on numbers and on earlier parameters.
 * It is not a formula of ours, since Stan's rules differ: there 1/2 is 0.
 */
#ifndef VR_CHAIN_STAN_EXPRESSION_H
#define VR_CHAIN_STAN_EXPRESSION_H

#include "base/names.h"
#include "chain/stan/tokens.h"

enum { VR_MOST_STAN_AXES = 8, VR_MOST_STAN_STEPS = 64 };

/* A parameter, or with indices one element of it. */
struct vr_stan_reference {
    size_t parameter;
    size_t indices[VR_MOST_STAN_AXES], index_count; /* from 0 */
};

struct vr_stan_expression {
    struct vr_stan_step *steps;
    size_t step_count;
    struct vr_stan_reference *references;
    size_t reference_count;
};

/*
 * Read the tokens from `first` up to `end`. `parameters` are those declared so far, and `ranks`
 * their numbers of axes. Unsuited if the tokens are anything else, with a message that goes on from
 * "its bound", such as "uses N, which is data".
 */
int vr_stan_expression_read(struct vr_stan_expression *expression, const struct vr_token *first,
                            const struct vr_token *end, const struct vr_names *parameters,
                            const size_t *ranks, struct vr_scope *scope);

/* Where reference i has the value inputs[i][row]. One that was never read has the `fallback`. */
double vr_stan_expression_value(const struct vr_stan_expression *expression,
                                const double *const *inputs, size_t row, double fallback);

#endif
