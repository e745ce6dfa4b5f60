/* The uniform law on the unit cube. */
#include <math.h>

#include "model/target.h"

static double evaluate(const struct vr_target *target, const double *x, bool differentiate,
                       double *gradient)
{
    bool inside = true;

    (void)differentiate;
    for (size_t j = 0; j < target->dim; j++) {
        gradient[j] = 0;
        inside &= x[j] >= 0 && x[j] <= 1;
    }
    return inside ? 0 : -INFINITY;
}

/* The generator gives 32 bits at a time, which would put the draws on a grid that fine. */
static void draw(const struct vr_target *target, gsl_rng *random, double *x)
{
    for (size_t j = 0; j < target->dim; j++) {
        double high = (double)(gsl_rng_get(random) >> 12);

        x[j] = (high + gsl_rng_uniform(random) + 0x1p-33) * 0x1p-20;
    }
}

static int open_target(struct vr_target *target, const struct vr_target_request *request,
                       struct vr_scope *scope)
{
    target->dim = request->dim > 0 ? request->dim : 2;
    target->law = "uniform(0,1)";
    target->start = vr_meta_vector(&request->settings, "start", target->dim, 0.5, scope);
    return target->start == NULL ? -1 : 0;
}

const struct vr_target_kind vr_target_uniform = {
    .name = "uniform",
    .settings = "",
    .walled = true,
    .open = open_target,
    .evaluate = evaluate,
    .draw = draw,
};
