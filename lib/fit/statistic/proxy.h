/*
 * A chain gives an integrand's values but not its gradient. A proxy is a function of the state that
 * ranks the draws as the integrand does, and whose gradient is known:
 *
 *     u = shift + exp(log_scale) scaled,
 *
 * where each of the three is linear in a few coordinates. That is exact for a coordinate on any
 * scale, a linear predictor, or a group effect that is a scale times a standard normal. Any proxy
 * gives valid controls; a poor one only gains less.
 */
#ifndef VR_FIT_STATISTIC_PROXY_H
#define VR_FIT_STATISTIC_PROXY_H

#include "control/data/blocks.h"

enum { VR_MOST_TERMS = 64 };

/* A linear function of a few coordinates of the state. */
struct vr_linear {
    double constant;
    size_t count;
    size_t *coordinates;
    double *weights;
};

/* It has about mean 0 and variance 1. */
struct vr_proxy {
    struct vr_linear shift, log_scale, scaled;
};

/* Some rows of the state, with its columns normalised: x = centre + length z. */
struct vr_state_sample {
    struct vr_matrix z;
    double *centres, *lengths;
    size_t distinct; /* about how many of the rows differ */
};

/* Normalise the columns of x in place. */
int vr_state_sample_make(struct vr_state_sample *sample, struct vr_matrix x, size_t moves,
                         struct vr_scope *scope);

/*
 * Fit the normalised `target` by at most `most` coordinates, and give the fit a variance of 1.
 * Where none explains anything, it has no terms.
 */
int vr_linear_fit(struct vr_linear *linear, const struct vr_state_sample *sample,
                  const double *target, size_t most, struct vr_scope *scope);

/* Likewise a proxy, for the normalised values of an integrand. */
int vr_proxy_fit(struct vr_proxy *proxy, const struct vr_state_sample *sample, const double *target,
                 struct vr_scope *scope);

static inline bool vr_proxy_exists(const struct vr_proxy *proxy)
{
    return proxy->shift.count + proxy->log_scale.count > 0;
}

/* At each row of x, which has a column for every coordinate. */
void vr_linear_evaluate(const struct vr_linear *linear, struct vr_matrix x, double *values);

#endif
