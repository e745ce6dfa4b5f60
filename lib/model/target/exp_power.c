/* Independent coordinates with density exp(-rate |x|^power). */
#include <gsl/gsl_randist.h>
#include <math.h>

#include "model/target.h"

struct exp_power {
    double power, rate;
};

static double evaluate(const struct vr_target *target, const double *x, bool differentiate,
                       double *gradient)
{
    const struct exp_power *law = target->self;
    double total = 0;

    (void)differentiate;
    for (size_t j = 0; j < target->dim; j++) {
        double term = -law->rate * pow(fabs(x[j]), law->power);

        gradient[j] = x[j] != 0 ? law->power * term / x[j] : 0;
        total += term;
    }
    return total;
}

static void draw(const struct vr_target *target, gsl_rng *random, double *x)
{
    const struct exp_power *law = target->self;

    for (size_t j = 0; j < target->dim; j++)
        x[j] = gsl_ran_exppow(random, pow(law->rate, -1 / law->power), law->power);
}

static int open_target(struct vr_target *target, const struct vr_target_request *request,
                       struct vr_scope *scope)
{
    struct exp_power *law = VR_NEW(scope, struct exp_power, 1);

    if (law == NULL)
        return -1;
    *law = (struct exp_power){.power = 4, .rate = 1};
    target->self = law;
    target->dim = request->dim > 0 ? request->dim : 2;
    if (vr_meta_positive(&request->settings, "power", &law->power, scope) != 0)
        return -1;
    return vr_meta_positive(&request->settings, "rate", &law->rate, scope);
}

const struct vr_target_kind vr_target_exp_power = {
    .name = "exp-power",
    .settings = "power rate",
    .knows_shape = true,
    .open = open_target,
    .evaluate = evaluate,
    .draw = draw,
};
