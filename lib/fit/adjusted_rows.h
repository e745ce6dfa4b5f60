/* The rows of an adjusted stream: the adjusted columns, the plain ones, any statistics and weights.
 */
#ifndef VR_FIT_ADJUSTED_ROWS_H
#define VR_FIT_ADJUSTED_ROWS_H

#include "fit/statistic/series.h"
#include "io/stream/writer.h"

struct vr_adjusted_rows {
    const struct vr_draws *draws;
    const struct vr_coefficients *coefficients;
    const struct vr_statistic_series *series;
    size_t shown;       /* how many of the integrands have columns */
    size_t first_chain; /* the chains before these in the stream */
};

/* The writer has begun, with those columns. */
int vr_write_adjusted_rows(const struct vr_adjusted_rows *rows, struct vr_writer *writer,
                           struct vr_scope *scope);

#endif
