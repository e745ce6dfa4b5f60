/*
 * Everything that makes an error and an interval, for a whole run and for merged shards alike. A
 * fit turns its evidence into an allowance; the report adds what the series shows, and concludes.
 * vr-methods(7) gives the reasons.
 */
#ifndef VR_STATS_ERROR_H
#define VR_STATS_ERROR_H

#include <stddef.h>

#include "base/allowance.h"

/* What a fit found out about its winner. */
struct vr_evidence {
    double jackknife;
    double score,
        hidden_score; /* on the folds that chose it, and on folds hidden from the choice */
    double skewness;  /* of the mean of the adjusted series */
    double unseen;    /* vr_unseen_error() of the tails that bear on it */
    double freedom, most_freedom;
    bool rough; /* the adjusted integrand may bend or jump where no draw went */
    bool optional;
};

struct vr_allowance vr_allow_for(const struct vr_evidence *evidence);

/*
 * The error that lies beyond the last draw, as a multiple of the error that the draws show, in a
 * tail whose mass beyond a distance r falls as r to the power of minus `index`.
 */
double vr_unseen_error(double index);

/* From the estimates that leave out each of `count` cells, which lie `stride` apart. */
double vr_jackknife_error(const double *estimates, size_t count, size_t stride);

/* Satterthwaite's degrees of freedom for a variance that is the sum of these shares; or 0. */
double vr_freedom_of_shares(const double *shares, size_t count);

/* The allowance for the mean of only this share of the rows that were fitted. */
struct vr_allowance vr_allowance_of_part(struct vr_allowance whole, double share);

/* Allowances of independent chains or shards, for their weighted mean. Start one as {0}. */
struct vr_allowance_pool {
    struct vr_allowance sums;
    double weight;
    bool dependent, named;
};

void vr_allowance_add(struct vr_allowance_pool *pool, struct vr_allowance part, double weight);
struct vr_allowance vr_allowance_pooled(const struct vr_allowance_pool *pool);

/* A mean, with the error and the effective size that its own series shows. */
struct vr_measured {
    double mean, error, ess;
};

struct vr_conclusion {
    double estimate, se, lower, upper, plain_se, vrf;
    bool exact;     /* nothing but rounding error is left */
    bool fell_back; /* the controls did not beat the plain mean, so this is the plain mean */
};

/* `sd` is that of the plain draws. On a plain chain the two series are the same. */
struct vr_conclusion vr_conclude(double plain, double plain_se, double sd,
                                 struct vr_measured adjusted, struct vr_allowance allowance,
                                 double level);

#endif
