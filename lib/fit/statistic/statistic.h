/*
 * Controls for an integrand's sd, its quantiles, and the probability that it passes a threshold.
 * They are few, and are made from what was fitted to the means: the integrand's field times
 * functions of it, and the fitted controls of some other integrands. vr-methods(7) has the reasons.
 */
#ifndef VR_FIT_STATISTIC_STATISTIC_H
#define VR_FIT_STATISTIC_STATISTIC_H

#include "fit/statistic/proxy.h"
#include "io/stream/adjusted.h"

enum { VR_MOST_PARTNERS = 5 };

/* Each averages some y of an integrand f. */
enum vr_statistic_kind {
    VR_OF_SPREAD,    /* y = ((f - point) / knot)^2 */
    VR_OF_QUANTILE,  /* y = 1 where f <= point, and the proxy is `knot` there */
    VR_OF_THRESHOLD, /* y is another integrand, which jumps where f is `point`; likewise */
};

/* Its series is offset + slope (y - controls . coefficients). */
struct vr_statistic_fit {
    enum vr_statistic_kind kind;
    size_t subject;     /* the integrand that gives y */
    double probability; /* that f <= point */
    double point, knot, offset, slope;
    double
        reach; /* from the knot, over which the rarer side thins out; negative if that is above */
    double rival; /* the error that a threshold has with its own controls, or 0; not recorded */
    double *coefficients; /* for each stored fit in turn */
    struct vr_outcome outcome;
};

/* An integrand whose mean has controls, and the statistics that build on them. */
struct vr_variable_fit {
    size_t integrand;
    struct vr_proxy proxy;    /* none if its controls have no field */
    struct vr_linear stretch; /* follows V . grad u, which would be constant on a normal target */
    size_t partners[VR_MOST_PARTNERS], partner_count; /* integrands whose means follow it too */
    struct vr_statistic_fit *statistics;
    size_t count;
};

struct vr_statistic_fits {
    const char *quantiles; /* that were asked for, or NULL */
    struct vr_variable_fit *variables;
    size_t count;
};

#endif
