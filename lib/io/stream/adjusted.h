/* The "# integrand:" lines of adjusted streams and coefficient files. */
#ifndef VR_IO_STREAM_ADJUSTED_H
#define VR_IO_STREAM_ADJUSTED_H

#include "base/allowance.h"
#include "base/meta.h"

#define VR_PLAIN_PREFIX "plain_"
#define VR_NO_METHOD "none"

/* What an interval needs to know about the fit of one integrand. */
struct vr_outcome {
    const char *name;
    const char *formula; /* empty for a column of the chain */
    const char *method;
    struct vr_allowance allowance;
};

void vr_outcome_record(struct vr_meta *meta, const struct vr_outcome *outcome);

/* All of them, in order. */
struct vr_outcome *vr_outcomes_read(const struct vr_meta *meta, size_t *count,
                                    struct vr_scope *scope);

#endif
