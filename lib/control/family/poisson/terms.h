/* The functions from which the Poisson family makes its controls. */
#ifndef VR_CONTROL_FAMILY_POISSON_TERMS_H
#define VR_CONTROL_FAMILY_POISSON_TERMS_H

#include "control/family/poisson/surrogate.h"
#include "control/transition.h"

/* The functions G, of a coordinate u, a second one v, and the squared length X. */
enum vr_shape {
    VR_U,
    VR_U_DAMPED,
    VR_U_MORE_DAMPED,
    VR_U2,
    VR_U3,
    VR_U4,
    VR_U2_X,
    VR_PAPER, /* one for each coordinate */
    VR_X,
    VR_X2,
    VR_UV,
    VR_ITSELF, /* an integrand's own formula, which has no closed form to go with it */
};

struct vr_poisson_term {
    enum vr_shape shape;
    size_t u,
        v; /* coordinates; for VR_ITSELF, the integrand and the input that has it at the proposal */
};

struct vr_poisson {
    struct vr_transition transition;
    struct vr_surrogate surrogate;
    double spread; /* the target's covariance is taken to be this times the preconditioner */
    const double *centres; /* without each cell, and then with all */
    size_t fits;
    const double *parameters; /* of the paper's function; NULL in the default form */

    struct vr_poisson_term *terms;
    size_t term_count;
    bool *concerns; /* terms x integrands */
    size_t f;       /* the first integrand among the inputs */
};

/* Choose the terms that each integrand needs. A pilot has only u. */
int vr_poisson_choose_terms(struct vr_set *set, struct vr_draws *draws, bool pilot,
                            struct vr_scope *scope);

void vr_poisson_name_term(const struct vr_set *set, size_t control, struct vr_text *name);

#endif
