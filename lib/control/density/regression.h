/* Least squares of lp__ on a growing list of terms, judged on each fold by the fit without it. */
#ifndef VR_CONTROL_DENSITY_REGRESSION_H
#define VR_CONTROL_DENSITY_REGRESSION_H

#include "control/density/sample.h"

struct vr_regression {
    const struct vr_density_sample *sample;
    struct vr_density density; /* with the fits, rms and loss of the last vr_regression_solve() */
    size_t most_terms;
    struct vr_fold_range judged; /* the folds that get a fit, and so count; at first all */
    double typical_loss; /* as the density's loss, but no row counts for more than its variance */

    struct vr_matrix variables;
    /* Under a link, each row of these three is scaled so that its residual is one in lp__. */
    struct vr_matrix design; /* a column for each term */
    double *response, *residuals;
    struct vr_matrix gram; /* of the design: the lower triangle, for the terms last solved */
};

/* Start with the constant term. The form gives the frame, the logarithms and the link. */
int vr_regression_start(struct vr_regression *regression, const struct vr_density_sample *sample,
                        const struct vr_density *form, size_t most_terms, struct vr_scope *scope);

/* Set a column to the values that a term has, or would have. */
void vr_regression_column(const struct vr_regression *regression, struct vr_term term,
                          double *column);

/* There must be room for it. Returns its number. */
size_t vr_regression_add(struct vr_regression *regression, struct vr_term term);

int vr_regression_solve(struct vr_regression *regression, struct vr_scope *scope);

/* Replace each column of `right` by the solution of gram b = right. */
int vr_regression_divide(const struct vr_regression *regression, struct vr_matrix right,
                         struct vr_scope *scope);

#endif
