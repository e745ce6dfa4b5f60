/* Least squares where each integrand has a few controls of its own, beside the common ones. */
#ifndef VR_FIT_SOLVE_TAILORED_H
#define VR_FIT_SOLVE_TAILORED_H

#include "fit/sums/sums.h"

/* `total` is laid out as a cell is. Each integrand gets vr_mix_width() coefficients. */
int vr_solve_tailored(const struct vr_sums *sums, const double *total, double *coefficients,
                      struct vr_scope *scope);

#endif
