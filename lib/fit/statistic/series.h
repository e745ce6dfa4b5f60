/* The statistics in an adjusted stream: their columns, their # lines and their series. */
#ifndef VR_FIT_STATISTIC_SERIES_H
#define VR_FIT_STATISTIC_SERIES_H

#include "fit/statistic/reuse.h"

/* Add the columns of the statistics among some coefficients, unless they are there. */
int vr_list_statistic_columns(const struct vr_meta *document, struct vr_names *columns);

/* What one fit writes. A stream with several has the columns of them all. */
struct vr_statistic_series {
    const struct vr_statistic_fits *fits;
    size_t first, width;                  /* of the statistics' columns */
    const struct vr_outcome **thresholds; /* of each integrand that has a column, or NULL */
    size_t *columns; /* of each statistic in turn; a threshold's is that of its integrand */
};

/* Adds any that `names` lacks. They will follow `first` other columns. */
int vr_statistic_series_start(struct vr_statistic_series *series,
                              const struct vr_statistic_fits *fits, size_t first,
                              struct vr_names *names, struct vr_scope *scope);

/* If this integrand is a threshold with a jump control, give it that method and allowance. */
void vr_statistic_series_amend(const struct vr_statistic_series *series, size_t integrand,
                               struct vr_outcome *outcome);

/* Add the # lines of the sds and quantiles. */
void vr_statistic_series_describe(const struct vr_statistic_series *series, struct vr_meta *meta);

/* The columns that vr_statistic_series_fill() needs for room. */
enum { VR_SERIES_ROOM = VR_FIELD_COLUMNS + VR_MOST_OWN_CONTROLS + 1 + VR_OWN_SCRATCH };

/* Write the series of the reuser's block to their columns of `out`. */
void vr_statistic_series_fill(const struct vr_statistic_series *series, struct vr_reuser *reuser,
                              double *room, struct vr_matrix out);

#endif
