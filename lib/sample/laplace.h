/* Laplace's approximation: the normal law that matches a target's mode and curvature. */
#ifndef VR_SAMPLE_LAPLACE_H
#define VR_SAMPLE_LAPLACE_H

#include "model/target.h"

struct vr_laplace {
    double *mode;
    const double *factor; /* of the covariance; NULL for the identity */
    bool found;           /* if not, the mode is the start, and the factor NULL */
};

int vr_laplace_find(const struct vr_target *target, struct vr_laplace *laplace,
                    struct vr_scope *scope);

/* The greatest curvature at the mode, measured under the preconditioner with this factor. */
double vr_laplace_stiffness(const struct vr_laplace *laplace, const double *factor, size_t dim,
                            struct vr_scope *scope);

#endif
