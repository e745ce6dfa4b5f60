/* Choosing the terms of a fitted density, a batch at a time. */
#ifndef VR_CONTROL_DENSITY_TERMS_H
#define VR_CONTROL_DENSITY_TERMS_H

#include "control/density/regression.h"

/* The terms that vr_terms_start() makes, with the constant. */
size_t vr_first_terms(const struct vr_density *form, bool crossed);

/* Add the logarithms and a quadratic, whose products of two coordinates may be left for later. */
void vr_terms_start(struct vr_regression *regression, bool crossed);

/*
 * Add up to `wanted` terms, each a term of the solved regression times a variable, that do most to
 * explain its residuals. With `levelled`, those beyond the quadratic are in the levelled variables.
 * Returns how many were worth adding, or -1.
 */
int vr_terms_extend(struct vr_regression *regression, bool levelled, size_t wanted,
                    struct vr_scope *scope);

#endif
