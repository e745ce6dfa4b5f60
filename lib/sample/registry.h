/* The samplers of vr-sample, by name. */
#ifndef VR_SAMPLE_REGISTRY_H
#define VR_SAMPLE_REGISTRY_H

#include "sample/sampler.h"

const struct vr_sampler *vr_sampler_find(const char *name, struct vr_scope *scope);
struct vr_strings vr_sampler_names(struct vr_scope *scope);

#endif
