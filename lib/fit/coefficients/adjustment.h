/* What is subtracted from one integrand: the controls of its own winner, and their coefficients. */
#ifndef VR_FIT_COEFFICIENTS_ADJUSTMENT_H
#define VR_FIT_COEFFICIENTS_ADJUSTMENT_H

#include "fit/coefficients/spans.h"
#include "fit/sums/control_sets.h"

struct vr_adjustment {
    struct vr_spans controls; /* among those of all the integrands */
    double *values;           /* of those controls, for each fit in turn */
};

/*
 * Keep what is in use of `values`, which has vr_mix_width(mix) for each fit, and add the sets that
 * it uses to `all`. `own` lists the integrand's controls in the reserve. What integrands share of a
 * set is kept whole or not at all, so that they can be multiplied together.
 */
int vr_adjustment_keep(struct vr_adjustment *adjustment, const struct vr_mix *mix,
                       struct vr_columns own, const double *values, size_t fits, struct vr_mix *all,
                       struct vr_scope *scope);

/* One thread's means of applying the adjustments of all the integrands. */
struct vr_subtractor {
    const struct vr_adjustment *adjustments;
    const struct vr_adjustment **sorted; /* those with the same controls stand together */
    size_t count;
    double *packed, *products;
};

int vr_subtractor_start(struct vr_subtractor *subtractor, const struct vr_adjustment *adjustments,
                        const struct vr_evaluator *evaluator, struct vr_scope *scope);

/* Adjust the integrands of the evaluator's block, in place, by the coefficients of one fit. */
void vr_subtract(const struct vr_subtractor *subtractor, const struct vr_evaluator *evaluator,
                 size_t fit);

#endif
