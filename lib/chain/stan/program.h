/* What the parameters block of a Stan program declares. */
#ifndef VR_CHAIN_STAN_PROGRAM_H
#define VR_CHAIN_STAN_PROGRAM_H

#include "chain/stan/expression.h"

enum vr_stan_order { VR_UNORDERED, VR_ORDERED, VR_POSITIVE_ORDERED };
enum vr_stan_constraint { VR_LOWER, VR_UPPER, VR_OFFSET, VR_MULTIPLIER, VR_STAN_CONSTRAINTS };

struct vr_stan_parameter {
    const char *name, *place;
    size_t rank, sizes[VR_MOST_STAN_AXES]; /* the array's axes first; VR_NONE if not a number */
    bool matrix;                           /* the last two axes are one */
    enum vr_stan_order order;
    struct vr_stan_expression constraints[VR_STAN_CONSTRAINTS];
    /* Why it cannot be transformed, and the way out; or NULL. If it is empty that does no harm. */
    const char *refusal;
};

struct vr_stan_program {
    const char *name;
    struct vr_stan_parameter *parameters;
    size_t count;
    const char *drops_constants; /* the place of a statement that leaves them out, or NULL */
};

int vr_stan_program_read(struct vr_stan_program *program, const char *path, struct vr_scope *scope);

#endif
