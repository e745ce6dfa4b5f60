/*
 * A model for vr-sample: the logarithm of a Gamma(shape, 1) variable.
 *
 *     cc -O2 -shared -fPIC -o gamma.so gamma.c -lm
 *     vr-sample -t ./gamma.so -p shape=3 | vr-fit -f 'y=exp(log_y)' | vr-cv | vr-report
 */
#include <math.h>
#include <stdlib.h>

#include <vr_model.h>

static double log_density(void *data, const double *x, double *gradient)
{
    double shape = *(const double *)data;

    gradient[0] = shape - exp(x[0]);
    return shape * x[0] - exp(x[0]);
}

const char *vr_model_open(struct vr_model *model)
{
    static const char *const names[] = {"log_y"};
    static double shape;
    const char *given = model->setting(model, "shape");

    shape = given != NULL ? strtod(given, NULL) : 2;
    if (!(shape > 0))
        return "the shape must be above 0";
    model->dim = 1;
    model->names = names;
    model->data = &shape;
    model->log_density = log_density;
    return NULL;
}
