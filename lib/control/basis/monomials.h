/* The monomials in some variables, by rising degree. Number 0 is the constant. */
#ifndef VR_CONTROL_BASIS_MONOMIALS_H
#define VR_CONTROL_BASIS_MONOMIALS_H

#include "control/data/blocks.h"

enum vr_terms {
    VR_TOTAL_DEGREE, /* all of total degree up to the order */
    VR_DIAGONAL,     /* powers of one variable at a time */
    VR_TENSOR,       /* each power up to the order */
};

struct vr_factor {
    size_t variable, power;
    size_t lower; /* the monomial with this power less by one */
};

struct vr_monomial {
    const struct vr_factor *factors; /* by rising variable */
    size_t factor_count;
    size_t first_child; /* this times its last variable or, if that is barred, the next */
    bool barred;
};

struct vr_monomials {
    struct vr_monomial *items;
    size_t *degrees;
    size_t count, dim;
};

/* Without the constant. */
double vr_count_monomials(size_t dim, size_t order, enum vr_terms terms);

/* The highest order, from 1 to `most`, that has at most `limit` monomials. */
size_t vr_order_within(size_t dim, size_t most, enum vr_terms terms, double limit);

/* Unsuited, with the highest order that would fit, if there are too many. */
int vr_monomials_make(struct vr_monomials *monomials, size_t dim, size_t order, enum vr_terms terms,
                      struct vr_scope *scope);

/* The factor of a monomial in this variable, or NULL. */
const struct vr_factor *vr_factor_in(const struct vr_monomial *monomial, size_t variable);

/* The monomial times a variable that is none before its last. */
size_t vr_monomial_times(const struct vr_monomials *monomials, size_t index, size_t variable);

/* The first values.columns monomials at each row of z. */
void vr_monomials_evaluate(const struct vr_monomials *monomials, struct vr_matrix z,
                           struct vr_matrix values);

/* Add "z1^2*z3", with this letter. */
void vr_monomial_name(const struct vr_monomials *monomials, size_t index, char letter,
                      struct vr_text *name);

#endif
