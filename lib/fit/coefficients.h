/* A finished fit, and its form as a document. */
#ifndef VR_FIT_COEFFICIENTS_H
#define VR_FIT_COEFFICIENTS_H

#include "fit/fingerprint.h"
#include "fit/trial.h"
#include "io/adjusted.h"

struct vr_coefficients {
    struct vr_mix mix;
    struct vr_folds folds;
    struct vr_outcome *outcomes;
    size_t integrands;
    double
        *values; /* controls x integrands, for each cell that is held out and then for the whole */
    struct vr_fingerprint print;
};

static inline size_t vr_stored_fits(const struct vr_folds *folds)
{
    return vr_max(folds->held_out ? folds->cells + 1 : 0, 1);
}

/* Those for rows of this cell; VR_NONE gives the whole fit. */
const double *vr_coefficients_for(const struct vr_coefficients *coefficients, size_t cell);

/* Gather the winners of a contest. The fingerprint is left for the caller. */
int vr_coefficients_collect(const struct vr_fitting *fitting, struct vr_coefficients *coefficients);

int vr_coefficients_record(const struct vr_coefficients *coefficients, const struct vr_draws *draws,
                           struct vr_meta *document);

/* Rebuild a fit on these draws, which get its state and its integrands. */
int vr_coefficients_read(const struct vr_origin *document, struct vr_draws *draws,
                         struct vr_coefficients *coefficients);

/* The part of that which needs no table of coefficients: the state, integrands and controls. */
int vr_controls_read(const struct vr_origin *document, struct vr_draws *draws,
                     struct vr_coefficients *coefficients);

#endif
