/* dX = drift(X) dt + diffusion(X) dW, from formulas. It need have no known density. */
#ifndef VR_MODEL_SDE_H
#define VR_MODEL_SDE_H

#include "chain/formula.h"
#include "model/target.h"

struct vr_sde {
    size_t dim;
    const char *const *names;
    double *start;
    struct vr_formula **drift;
    struct vr_formula **diffusion; /* a row after a row; NULL for 0 */
};

/*
 * Both are lists of formulas. The diffusion has one for the whole diagonal, one for each place on
 * it, or one for each element; semicolons may stand between rows.
 */
struct vr_sde *vr_sde_open(const char *drift, const char *diffusion,
                           const struct vr_target_request *request, struct vr_scope *scope);

void vr_sde_evaluate(const struct vr_sde *sde, const double *x, double *drift, double *diffusion);

#endif
