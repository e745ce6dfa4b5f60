/* What the error of an adjusted series leaves out. Streams carry it, and stats/error.h uses it. */
#ifndef VR_BASE_ALLOWANCE_H
#define VR_BASE_ALLOWANCE_H

#include <stdbool.h>

/* Each but the factor is 0 where it does not apply. */
struct vr_allowance {
    double jackknife;    /* the least error that the coefficients' own scatter allows */
    double factor;       /* at least 1; it widens the error of the series */
    double freedom;      /* of the residuals, for least squares on independent rows */
    double most_freedom; /* a cap on those of the interval, where few rows make the error */
    double unseen_tails; /* an error beyond the draws, as a multiple of the one that they show */
    double unseen_draws; /* the error is at least the plain sd over the ESS, times this */
    bool optional;       /* nobody named these controls, so the plain mean may replace them */
};

#define VR_NO_ALLOWANCE ((struct vr_allowance){.factor = 1})

#endif
