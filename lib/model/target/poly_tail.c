/* Independent coordinates with density (1 + x^2)^-power: a scaled Student's t. */
#include <gsl/gsl_randist.h>
#include <math.h>

#include "model/target.h"

static double evaluate(const struct vr_target *target, const double *x, bool differentiate,
                       double *gradient)
{
    double power = *(const double *)target->self, total = 0;

    (void)differentiate;
    for (size_t j = 0; j < target->dim; j++) {
        gradient[j] = -2 * power * x[j] / (1 + x[j] * x[j]);
        total -= power * log1p(x[j] * x[j]);
    }
    return total;
}

static void draw(const struct vr_target *target, gsl_rng *random, double *x)
{
    double freedom = 2 * *(const double *)target->self - 1;

    for (size_t j = 0; j < target->dim; j++)
        x[j] = gsl_ran_tdist(random, freedom) / sqrt(freedom);
}

static int open_target(struct vr_target *target, const struct vr_target_request *request,
                       struct vr_scope *scope)
{
    double *power = vr_meta_vector(&request->settings, "power", 1, 5, scope);

    if (power == NULL)
        return -1;
    if (*power <= 0.5)
        return vr_misuse(scope, "with a power of %g this is no density; give one above 0.5",
                         *power);
    target->self = power;
    target->dim = request->dim > 0 ? request->dim : 2;
    return 0;
}

const struct vr_target_kind vr_target_poly_tail = {
    .name = "poly-tail",
    .settings = "power",
    .open = open_target,
    .evaluate = evaluate,
    .draw = draw,
};
