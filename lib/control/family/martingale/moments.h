/* Polynomials of the next state, averaged in closed form over one normal step. */
#ifndef VR_CONTROL_FAMILY_MARTINGALE_MOMENTS_H
#define VR_CONTROL_FAMILY_MARTINGALE_MOMENTS_H

#include "control/basis/monomials.h"
#include "control/basis/standardise.h"
#include "control/transition.h"

/* The monomials psi of the scaled state. Its functions keep their work in scratch columns. */
struct vr_step_basis {
    struct vr_transition transition;
    struct vr_frame frame;
    struct vr_monomials monomials;
    struct vr_wick_term *terms; /* of the truncated increments; NULL for whole ones */
    size_t term_count, wick_count;
    size_t z, mean, covariance, psi, expected, wick, increments; /* scratch columns */
};

/* The transition and frame must be set. Increments keep the Hermite terms up to `hermite`. */
int vr_step_basis_open(struct vr_step_basis *basis, size_t order, size_t hermite,
                       struct vr_needs *needs, struct vr_scope *scope);

/* Each of these has the constant for its first column. */

/* psi at the inputs from `input` on, which are the state or its proposal. */
struct vr_matrix vr_step_psi(const struct vr_step_basis *basis, const struct vr_rows *rows,
                             size_t input, size_t scratch);
/* The mean of psi after the step from each row, before any rejection. */
struct vr_matrix vr_step_expected(const struct vr_step_basis *basis, const struct vr_rows *rows);
/*
 * psi at each row less its mean given the row before; 0 for the first. Leaves psi in its columns.
 */
struct vr_matrix vr_step_increments(const struct vr_step_basis *basis, const struct vr_rows *rows);

#endif
