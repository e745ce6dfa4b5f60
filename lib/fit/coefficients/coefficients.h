/* A finished fit, and its form as a document. */
#ifndef VR_FIT_COEFFICIENTS_COEFFICIENTS_H
#define VR_FIT_COEFFICIENTS_COEFFICIENTS_H

#include "fit/coefficients/adjustment.h"
#include "fit/recognise/fingerprint.h"
#include "fit/select/candidate.h"
#include "io/stream/adjusted.h"

struct vr_coefficients {
    struct vr_mix mix; /* the controls of all the integrands */
    struct vr_folds folds;
    struct vr_outcome *outcomes;
    struct vr_adjustment *adjustments;
    size_t integrands;
    struct vr_fingerprint print;
};

/* A fit is kept for each cell that is held out, and then for the whole. */
static inline size_t vr_stored_fits(const struct vr_folds *folds)
{
    return vr_max(folds->held_out ? folds->cells + 1 : 0, 1);
}

/* The one that serves the rows of this cell; VR_NONE gives the whole fit. */
static inline size_t vr_stored_fit_for(const struct vr_folds *folds, size_t cell)
{
    return vr_min(cell, vr_stored_fits(folds) - 1);
}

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
