/* Whether the chains have mixed: the rank-based diagnostics, and signs of a bad start. */
#ifndef VR_STATS_MIXING_H
#define VR_STATS_MIXING_H

#include "stats/order.h"
#include "stats/series.h"

struct vr_mixing {
    double ess_bulk, ess_tail, rhat;
    double bulk_rhat;   /* the part of rhat that is defined even for a series of two values */
    double tail_chance; /* of tails as heavy as its own, if it has a variance */
    double square_tail_chance; /* likewise, if they are short enough for the error of its sd */
    bool continuous;           /* it takes enough values for equal draws to be no coincidence */
    /* The first chain of each kind, or VR_NONE. */
    size_t stuck_chain;    /* it stands still for long */
    size_t burning_chain;  /* its start is far from the rest of it */
    size_t repeated_chain; /* it is a copy of an earlier one */
};

/* For a series of which nothing can be said. */
extern const struct vr_mixing vr_mixing_unknown;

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
