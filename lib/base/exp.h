#ifndef VR_BASE_EXP_H
#define VR_BASE_EXP_H

#include <stddef.h>

/* Replace each value by its exponential, four at a time where libmvec and AVX2 allow. */
void vr_exp_each(size_t count, double *values);

#endif
