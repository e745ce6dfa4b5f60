/* The pass over the rows that makes the sums. */
#ifndef VR_FIT_SUMS_GATHER_H
#define VR_FIT_SUMS_GATHER_H

#include "fit/sums/sums.h"

/* Lay out, and fill every part that is wanted. */
int vr_sums_gather(struct vr_sums *sums, const struct vr_draws *draws, struct vr_scope *scope);

#endif
