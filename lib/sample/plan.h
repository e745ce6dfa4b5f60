/* From what the user asked for to a frozen kernel and the layout of its rows. */
#ifndef VR_SAMPLE_PLAN_H
#define VR_SAMPLE_PLAN_H

#include "sample/sampler.h"

struct vr_sample_request {
    struct vr_target_request target;
    const char *sampler, *drift, *diffusion;
    const char *precondition, *emit; /* NULL for the defaults */
    size_t draws, warmup, chains, seed;
    /* 0 if they are not given. */
    double step, decay, acceptance;
    size_t most_depth;
};

struct vr_plan {
    struct vr_kernel kernel;
    const char *const *names;
    double *start;
    bool emit_gradient, emit_noise, emit_proposal;
};

int vr_plan_make(const struct vr_sample_request *request, struct vr_plan *plan,
                 struct vr_scope *scope);

#endif
