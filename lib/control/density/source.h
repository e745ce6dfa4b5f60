/* A fitted density as the source of the gradients for Stein's operator. */
#ifndef VR_CONTROL_DENSITY_SOURCE_H
#define VR_CONTROL_DENSITY_SOURCE_H

#include "control/density/density.h"
#include "control/stein/source.h"

/* Each row gets the fit that had no part of its cell. The ratio is exp(s - lp__). */
struct vr_gradient_source vr_fitted_gradients(const struct vr_density *density);

#endif
