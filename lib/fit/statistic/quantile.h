/* A quantile is where the adjusted distribution function reaches its probability. */
#ifndef VR_FIT_STATISTIC_QUANTILE_H
#define VR_FIT_STATISTIC_QUANTILE_H

#include "fit/statistic/settler.h"

/* Returns 1 if the quantile stands, 0 if it is better left plain, and -1 on failure. */
int vr_settle_quantile(struct vr_settler *settler, struct vr_statistic_fit *statistic);

#endif
