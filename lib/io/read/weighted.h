/* What cosmologists' chains share: weights, and a description of their parameters. */
#ifndef VR_IO_READ_WEIGHTED_H
#define VR_IO_READ_WEIGHTED_H

#include "io/read/side.h"

/* What side files say about a chain. Start one with vr_parameters_new(). */
struct vr_parameters {
    struct vr_strings names;   /* of the columns after the first two, if the chain has no header */
    struct vr_strings sampled; /* empty unless the format marks them */
    struct vr_meta bounds;     /* LOWER:UPPER for each name */
    double temperature;
};

struct vr_parameters vr_parameters_new(struct vr_scope *scope);

/* A limit that is not finite is none. */
void vr_parameters_limit(struct vr_parameters *parameters, const char *name, double lower,
                         double upper);
/* NaN for a word such as N or None. */
double vr_limit_in(const char *word);

/* Write the # lines for the sampler, the state and the bounds. */
void vr_parameters_declare(const struct vr_parameters *parameters, const struct vr_table *table,
                           const char *sampler);
/* Say that the rows are in the order of a nested sampler, and what follows from that. */
void vr_declare_nested(const struct vr_table *table);

/* Add what root.paramnames and root.ranges say, where they exist. */
int vr_read_paramnames(const struct vr_source *chain, const struct vr_input *input,
                       struct vr_parameters *parameters);

/*
 * From a weight, minus the log density and the parameters: the chain with weight__, lp__ and its
 * # lines. Without a header, column 2 is named `second`.
 */
struct vr_table *vr_weighted_chain(const struct vr_grid *grid,
                                   const struct vr_parameters *parameters, const char *sampler,
                                   const char *second, struct vr_scope *scope);

#endif
