/* Every built-in gradient against differences of its log density. */
#include <gsl/gsl_randist.h>
#include <stdlib.h>

#include "check.h"
#include "model/registry.h"
#include "stats/linalg.h"

enum { POINTS = 5 };

static double difference(const struct vr_target *target, double *x, size_t j, double *scratch)
{
    const double step = 1e-5, centre = x[j];

    x[j] = centre + step;
    double above = target->kind->evaluate(target, x, false, scratch);
    x[j] = centre - step;
    double below = target->kind->evaluate(target, x, false, scratch);
    x[j] = centre;
    return (above - below) / (2 * step);
}

static void check_gradient(const struct vr_target *target, double spread)
{
    size_t dim = target->dim;
    double *x = VR_NEW(&test_scope, double, 3 * dim), *gradient = x + dim;
    gsl_rng *random = vr_random_new(1, 0, &test_scope);

    for (int point = 0; point < POINTS; point++) {
        for (size_t j = 0; j < dim; j++)
            x[j] = target->start[j] + gsl_ran_flat(random, -spread, spread);
        target->kind->evaluate(target, x, true, gradient);
        for (size_t j = 0; j < dim; j++) {
            double expected = difference(target, x, j, gradient + dim);

            CHECK(fabs(gradient[j] - expected) <= 1e-5 * (1 + fabs(expected)),
                  "%s: the gradient for %s is %.10g, not %.10g", target->kind->name,
                  target->names[j], gradient[j], expected);
        }
    }
}

static void check_target(const char *name, const char *data, const char *setting, double spread)
{
    struct vr_target_request request = {.name = name, .settings.scope = &test_scope};

    if (data != NULL)
        request.data = vr_format(&test_scope, "%s/%s", getenv("DATA"), data);
    vr_meta_add_line(&request.settings, setting, '=');

    const struct vr_target *target = vr_target_open(&request, &test_scope);
    CHECK(target != NULL, "%s: %s", name, test_context.message);
    if (target != NULL)
        check_gradient(target, spread);
}

int main(void)
{
    vr_numerics_start();
    check_target("gaussian", NULL, "mean=1,2,3", 2);
    check_target("mixture", NULL, "shift=1,-0.5", 2);
    check_target("exp-power", NULL, "power=3", 2);
    check_target("poly-tail", NULL, "power=2", 5);
    check_target("volatility", NULL, "data-seed=2", 0.5);
    check_target("volatility", NULL, "centred=0", 0.5);
    check_target("volatility", NULL, "prior-phi=4,0.1", 0.5);
    check_target("logistic", "pima.csv", "prior-variance=2", 1);
    check_target("probit", "pima.csv", "prior-variance=2", 1);
    /* Far enough out for the probabilities to underflow. */
    check_target("logistic", "ripley.csv", "intercept=0", 500);
    check_target("probit", "ripley.csv", "intercept=0", 40);
    return finish();
}
