/* Stein's controls for polynomial fields, with the gradients of any source. */
#ifndef VR_CONTROL_STEIN_POLYNOMIALS_H
#define VR_CONTROL_STEIN_POLYNOMIALS_H

#include "control/family.h"
#include "control/stein/source.h"

#define VR_POLYNOMIAL_SETTINGS "field terms subset metric"

/* As a family's plan() and open(). The state must vary, and the source must outlive the set. */
int vr_polynomials_plan(const struct vr_gradient_source *source, struct vr_draws *draws,
                        const struct vr_choice *choice, struct vr_meta *recipe,
                        struct vr_scope *scope);
int vr_polynomials_open(const struct vr_gradient_source *source, struct vr_set *set,
                        struct vr_draws *draws, struct vr_scope *scope);

#endif
