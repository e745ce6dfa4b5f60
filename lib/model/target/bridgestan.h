/* A Stan model that BridgeStan 2 has compiled into a shared library. */
#ifndef VR_MODEL_TARGET_BRIDGESTAN_H
#define VR_MODEL_TARGET_BRIDGESTAN_H

#include "model/target.h"

/* Whether a library from dlopen() is BridgeStan's, of any version. */
bool vr_is_bridgestan(void *library);

/* Make `target` that library's model. The library must never be closed, as that can deadlock. */
int vr_bridgestan_open(struct vr_target *target, void *library,
                       const struct vr_target_request *request, struct vr_scope *scope);

#endif
