/* What the draws of one variable, in order, show of its law near a quantile. */
#ifndef VR_FIT_STATISTIC_MARGINAL_H
#define VR_FIT_STATISTIC_MARGINAL_H

#include "stats/order.h"

struct vr_marginal {
    struct vr_order values;
    struct vr_order proxies; /* its count is 0 if there is no proxy */
    const double *weights;   /* or NULL */
    double ess;
};

/* The draws on either side of a quantile. */
struct vr_neighbours {
    double lowest, highest;
    double slope; /* of the quantile by its probability: one over the density */
    double grain; /* the least difference between them, which shows any rounding */
};

/* False if the law there has an atom or a gap, or too few draws to tell. */
bool vr_find_neighbours(const struct vr_marginal *marginal, double probability,
                        struct vr_neighbours *neighbours);

/* The value of the proxy that has the rank of this value of the variable. */
double vr_knot_for(const struct vr_marginal *marginal, double point);

/* Twice the way to the knot from the proxy that halves the rarer side of it. It is never 0. */
double vr_reach_for(const struct vr_marginal *marginal, double knot);

/*
 * The error in a probability from the draws that a proxy puts on the wrong side of a point. They
 * are often too few for any to be seen, so this looks at how the draws nearby change places.
 */
double vr_mismatch_error(const struct vr_marginal *marginal, double point);

#endif
