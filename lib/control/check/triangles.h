/* Small triangles of draws, and the integral of the gradient along their sides. */
#ifndef VR_CONTROL_CHECK_TRIANGLES_H
#define VR_CONTROL_CHECK_TRIANGLES_H

#include "control/data/blocks.h"

enum { VR_MOST_TRIANGLES = 600 };

/* Rows 3t, 3t + 1 and 3t + 2 go round triangle t. */
struct vr_sides {
    size_t count, dim;
    struct vr_matrix step, middle, gradient; /* standardised; the last is the mean of the ends' */
    double *rule;    /* the integral, by the trapezoid rule less what is known of its error */
    double *gap;     /* the change in lp__, less that */
    double rounding; /* what that may add to a gap */
};

/* The columns of `values` are the state, its gradients and lp__. They are overwritten. */
int vr_find_sides(struct vr_sides *sides, struct vr_draws *draws, struct vr_matrix values,
                  struct vr_scope *scope);

/* The upper quartile of the sizes of a value on each side; beside a kink, most may be 0. */
double vr_typical(const double *values, size_t count);

/* Likewise of their sums round each triangle. */
double vr_typical_unclosed(const double *along, size_t sides);

#endif
