/*
 * What the chains of Cobaya, CosmoMC and MontePython share: weight, minus log density, parameters.
 */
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

/* A bound that is not a number, such as N or None, is no bound. */
void vr_parameters_bound(struct vr_parameters *parameters, const char *name, const char *lower,
                         const char *upper);

/* Add what root.paramnames and root.ranges say, where they exist. */
int vr_read_paramnames(const struct vr_source *chain, const struct vr_input *input,
                       struct vr_parameters *parameters);

/* The chain with weight__, lp__ and its # lines. Without a header, column 2 is named `second`. */
struct vr_table *vr_weighted_chain(const struct vr_grid *grid,
                                   const struct vr_parameters *parameters, const char *sampler,
                                   const char *second, struct vr_scope *scope);

#endif
