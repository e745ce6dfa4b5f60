/* The statistics as # lines among the coefficients. vr(5) describes them. */
#ifndef VR_FIT_STATISTIC_RECORD_H
#define VR_FIT_STATISTIC_RECORD_H

#include "fit/coefficients/coefficients.h"
#include "fit/statistic/statistic.h"

/* The formula cell of a threshold's "# statistic:" line, which only coefficients have. */
#define VR_THRESHOLD "threshold"

int vr_statistic_fits_record(const struct vr_statistic_fits *fits,
                             const struct vr_coefficients *coefficients, struct vr_meta *document);

/* For the coefficients that were read from the same document to these draws. There may be none. */
int vr_statistic_fits_read(struct vr_statistic_fits *fits, const struct vr_origin *document,
                           const struct vr_coefficients *coefficients, struct vr_draws *draws);

#endif
