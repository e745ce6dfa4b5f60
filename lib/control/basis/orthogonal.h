/* Orthonormal polynomials of degree 1 to `order` at a point, written `stride` apart. */
#ifndef VR_CONTROL_BASIS_ORTHOGONAL_H
#define VR_CONTROL_BASIS_ORTHOGONAL_H

#include <stddef.h>

void vr_legendre(double x, size_t order, double *values, size_t stride); /* on the unit interval */
void vr_hermite(double x, size_t order, double *values,
                size_t stride); /* for the standard normal */

#endif
