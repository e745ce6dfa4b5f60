/* The kinds of target, by name. A new one is a file in target/, and a line in registry.c. */
#ifndef VR_MODEL_REGISTRY_H
#define VR_MODEL_REGISTRY_H

#include "model/target.h"

struct vr_target *vr_target_open(const struct vr_target_request *request, struct vr_scope *scope);

struct vr_strings vr_target_names(struct vr_scope *scope);

/* The one of those that has this name, or NULL. */
const struct vr_target_kind *vr_target_built_in(const char *name);

#endif
