/*
 * Keeps the best fit so far for each integrand, judged by the asymptotic variance of its adjusted
 * series on cells that it was not fitted to.
 *
 * The winner's score is flattered by having won. So the contest is also run with each cell hidden
 * from the judging, and the winners of those contests are scored on the hidden cells. The ratio of
 * the two totals widens the error.
 */
#ifndef VR_FIT_SELECT_CROSS_VALIDATION_H
#define VR_FIT_SELECT_CROSS_VALIDATION_H

#include "fit/solve/solve.h"
#include "stats/error.h"

struct vr_winner {
    const struct vr_mix *mix; /* NULL for no controls */
    const char *method;
    struct vr_columns own; /* its controls in the mix's reserve */
    double *coefficients;  /* (cells + 1) x vr_mix_width(mix) */
    double jackknife, freedom;

    bool entered;
    double score, plain_score;
    double score_freedom; /* from how evenly the cells share the score; 0 if unjudged */
    double skewness;      /* of the mean of its adjusted series; likewise */
    double *rival_scores, *hidden_scores; /* for each cell: the leader without it, and on it */
};

struct vr_contest {
    struct vr_scope *scope;
    struct vr_winner *winners;
    size_t integrands, cells;
    size_t window; /* in rows */
    double margin; /* the factor by which a newcomer must beat the leader */
};

struct vr_entry_terms {
    const char *method;
    double least_gain;   /* over no controls, if they have entered */
    double freedom;      /* of the residuals, for classical least squares */
    double most_freedom; /* of the interval, if the entry is not judged */
    const bool *barred;  /* integrands that are left out, or NULL */
};

int vr_contest_start(struct vr_contest *contest, size_t integrands, size_t cells,
                     struct vr_scope *scope);

/*
 * Enter each level of a solution. The mix must outlive the contest. Without batches in the sums
 * there is no judging, and the entry simply wins. Returns how many integrands it won, or -1.
 */
int vr_contest_enter(struct vr_contest *contest, const struct vr_sums *sums,
                     const struct vr_solution *solution, const struct vr_entry_terms *terms);

/* Whether its controls leave nothing but rounding error. */
bool vr_is_exact(const struct vr_winner *winner);

/* What the contest found out about a winner. */
struct vr_evidence vr_evidence_for(const struct vr_contest *contest, size_t integrand);

#endif
