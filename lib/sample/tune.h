/* Warm-up: choosing the step and the preconditioner, once for all the chains of a run. */
#ifndef VR_SAMPLE_TUNE_H
#define VR_SAMPLE_TUNE_H

#include "sample/sampler.h"

/*
 * Run a pilot chain of `steps` from `start`, which is left at its last state. Sets the kernel's
 * step if that is 0, and with `adapt`, moves its preconditioner towards the pilot's covariance.
 */
int vr_tune(struct vr_kernel *kernel, bool adapt, size_t steps, size_t seed, double *start,
            struct vr_scope *scope);

#endif
