#ifndef VR_BASE_WORKSPACE_H
#define VR_BASE_WORKSPACE_H

#include "base/scope.h"

/*
 * Call before any matrix work. Where memory is limited by ulimit, this sets aside the room that
 * OpenBLAS needs for each thread, and lowers the context's threads to the number that fit.
 */
int vr_claim_workspace(struct vr_scope *scope);

#endif
