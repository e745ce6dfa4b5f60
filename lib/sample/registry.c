#include "sample/registry.h"

#include "base/nearest.h"

#define DECLARE(name, ...) extern const struct vr_sampler vr_sampler_##name;
#define ADDRESS(name, ...) &vr_sampler_##name,

VR_OWN_SAMPLERS(DECLARE)

static const struct vr_sampler *const samplers[] = {VR_OWN_SAMPLERS(ADDRESS)};

struct vr_strings vr_sampler_names(struct vr_scope *scope)
{
    return vr_registry_names(samplers, VR_LENGTH(samplers), scope);
}

const struct vr_sampler *vr_sampler_find(const char *name, struct vr_scope *scope)
{
    return vr_registry_find(samplers, VR_LENGTH(samplers), "sampler", name, scope);
}
