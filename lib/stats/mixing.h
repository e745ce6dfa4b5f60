/* Whether the chains have mixed: the rank-based diagnostics, and signs of a bad start. */
#ifndef VR_STATS_MIXING_H
#define VR_STATS_MIXING_H

#include "stats/order.h"
#include "stats/series.h"

struct vr_mixing {
    double ess_bulk, ess_tail, rhat;
    size_t stuck_chain;   /* one that never moves while others do, or VR_NONE */
    size_t burning_chain; /* one whose start is far from the rest of it, or VR_NONE */
};

/* The normal score of each whole rank, which all series of one length share. */
struct vr_scores {
    double *values;
    size_t count;
};

/* For a series with these lengths; its values are not read. */
int vr_scores_prepare(struct vr_scores *scores, const struct vr_series *series,
                      struct vr_scope *scope);

/* `sorted` and `work` hold series->count values each. `scores` may be for other lengths. */
struct vr_mixing vr_measure_mixing(const struct vr_series *series, const struct vr_order *order,
                                   const struct vr_scores *scores, double *sorted, double *work,
                                   struct vr_scope *scope);

#endif
