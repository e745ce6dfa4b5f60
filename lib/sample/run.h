#ifndef VR_SAMPLE_RUN_H
#define VR_SAMPLE_RUN_H

#include "io/output.h"
#include "io/table/spool.h"
#include "sample/plan.h"

/* Sample the chains and write them as one stream. */
int vr_sample(const struct vr_sample_request *request, struct vr_output *output, bool binary,
              struct vr_scope *scope);

#endif
