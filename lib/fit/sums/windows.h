/* The sums that the spectral criteria need. */
#ifndef VR_FIT_SUMS_WINDOWS_H
#define VR_FIT_SUMS_WINDOWS_H

#include "fit/sums/sums.h"

/* Fill the parts that come from the batches. */
int vr_sums_add_windows(struct vr_sums *sums, const struct vr_draws *draws, struct vr_scope *scope);

#endif
