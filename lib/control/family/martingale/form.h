/* What the forms of the martingale family share. */
#ifndef VR_CONTROL_FAMILY_MARTINGALE_FORM_H
#define VR_CONTROL_FAMILY_MARTINGALE_FORM_H

#include "control/family/martingale/moments.h"

enum vr_martingale_form { VR_HENDERSON, VR_LAGS, VR_QBAR, VR_DIRECT };

struct vr_martingale {
    struct vr_step_basis basis;
    size_t form, order, hermite, lags;
    size_t steps; /* that have coefficients of their own; 0 if all share theirs */
    size_t f;     /* the first integrand among the inputs */

    struct vr_monomials noise_terms;
    size_t responses; /* that are regressed on psi, for each integrand */
    size_t work;      /* the form's own scratch columns */
};

#endif
