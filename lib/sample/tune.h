/* Warm-up: choosing the step and the preconditioner, once for all the chains of a run. */
#ifndef VR_SAMPLE_TUNE_H
#define VR_SAMPLE_TUNE_H

#include "sample/sampler.h"

/* What of the preconditioner is learnt. */
enum vr_adaptation { VR_ADAPT_NOTHING, VR_ADAPT_SCALES, VR_ADAPT_COVARIANCE };

/*
 * Run a pilot chain of `steps` from `start`, which is left at its last state. Sets the kernel's
 * step if that is 0, and may move its preconditioner towards the pilot's covariance.
 */
int vr_tune(struct vr_kernel *kernel, enum vr_adaptation adapt, size_t steps, size_t seed,
            double *start, struct vr_scope *scope);

#endif
