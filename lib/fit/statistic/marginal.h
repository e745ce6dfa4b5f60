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

/*
 * A knot is a value of the proxy, and a point the value of the variable that has the same rank.
 * Without a proxy they are the same.
 */
double vr_knot_for(const struct vr_marginal *marginal, double point);
double vr_point_for(const struct vr_marginal *marginal, double knot);

/* The draws on either side of a quantile. */
struct vr_neighbours {
    double lowest, middle, highest; /* knots */
    double slope;                   /* of the knot by its probability: one over the density */
    double scale;                   /* the mean slope of the point by the knot */
    double grain; /* the least difference between their values, which shows any rounding */
};

/* False if the variable has an atom there, or the proxy a gap, or too few draws tell. */
bool vr_find_neighbours(const struct vr_marginal *marginal, double probability,
                        struct vr_neighbours *neighbours);

/* How far a knot's point moves, on the worse side, when its probability changes by so much. */
double vr_farthest_move(const struct vr_marginal *marginal, double knot, double slope,
                        double change);

/* The error in a knot's point, which is known only at the draws. */
double vr_interpolation_error(const struct vr_marginal *marginal, double knot);

/* Twice the way to the knot from the proxy that halves the rarer side of it. It is never 0. */
double vr_reach_for(const struct vr_marginal *marginal, double knot);

/*
 * The error in a probability from the draws that a proxy puts on the wrong side of a point. They
 * are often too few for any to be seen, so this looks at how the draws nearby change places.
 */
double vr_mismatch_error(const struct vr_marginal *marginal, double point);

#endif
