/* The paper's function, fitted anew. */
#ifndef VR_CONTROL_FAMILY_POISSON_SURROGATE_REFIT_H
#define VR_CONTROL_FAMILY_POISSON_SURROGATE_REFIT_H

#include "control/family/poisson/surrogate.h"

/* Improve the parameters for this dimension and step, by the paper's equation 13. */
int vr_refit_paper_function(const struct vr_surrogate *surrogate, double *parameters,
                            struct vr_scope *scope);

#endif
