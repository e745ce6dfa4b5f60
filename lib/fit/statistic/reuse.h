/* What the fit of the means gives to the statistics, a block of rows at a time. */
#ifndef VR_FIT_STATISTIC_REUSE_H
#define VR_FIT_STATISTIC_REUSE_H

#include "control/stein/field.h"
#include "fit/coefficients/coefficients.h"
#include "fit/statistic/controls.h"

/* One thread's means of applying a fit. */
struct vr_reuser {
    const struct vr_coefficients *coefficients;
    struct vr_evaluator evaluator; /* its integrands are adjusted */
    struct vr_subtractor subtractor;
    size_t fit;             /* the stored one that serves the block */
    struct vr_matrix means; /* what was subtracted from each integrand */

    struct vr_needs state_needs;
    struct vr_rows state;
    struct vr_field *fields; /* one for each set; those in use have coefficients */
    double *spread, *room;
};

/* Whether any of an integrand's controls have a field. */
bool vr_has_field(const struct vr_coefficients *coefficients, size_t integrand);

/* With no variables in `fits` it only adjusts the integrands. */
int vr_reuser_start(struct vr_reuser *reuser, const struct vr_coefficients *coefficients,
                    const struct vr_statistic_fits *fits, const struct vr_draws *draws,
                    struct vr_scope *scope);

/* Adjust the longest block that starts at `first` and stops by `end`. */
int vr_reuser_load(struct vr_reuser *reuser, size_t first, size_t end, struct vr_scope *scope);

/* The block's values of an integrand, before it was adjusted. */
static inline const double *vr_plain_values(const struct vr_reuser *reuser, size_t integrand)
{
    return vr_input(&reuser->evaluator.block, integrand);
}

/* Fill the VR_FIELD_COLUMNS of a variable that has a proxy. */
void vr_reuse_field(struct vr_reuser *reuser, const struct vr_variable_fit *variable,
                    struct vr_matrix columns);

#endif
