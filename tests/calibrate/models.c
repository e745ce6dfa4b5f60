/* The awkward targets of the calibration suite, as a plug-in: -p model=NAME. */
#include <math.h>
#include <string.h>

#include "model/vr_model.h"

/* x1 ~ N(0, 4), and x2 ~ N((x1^2 - 4) / 4, 1). */
static double banana(void *data, const double *x, double *gradient)
{
    double off = x[1] - (x[0] * x[0] - 4) / 4;

    (void)data;
    gradient[0] = -x[0] / 4 + off * x[0] / 2;
    gradient[1] = -off;
    return -x[0] * x[0] / 8 - off * off / 2;
}

/* x1 ~ N(0, 1), and x2 and x3 ~ N(0, exp x1). */
static double funnel(void *data, const double *x, double *gradient)
{
    double precision = exp(-x[0]), squares = x[1] * x[1] + x[2] * x[2];

    (void)data;
    gradient[0] = -x[0] - 1 + precision * squares / 2;
    gradient[1] = -precision * x[1];
    gradient[2] = -precision * x[2];
    return -x[0] * x[0] / 2 - x[0] - precision * squares / 2;
}

/* Four logs of Gamma(5) variables. */
static double log_gamma(void *data, const double *x, double *gradient)
{
    double total = 0;

    (void)data;
    for (int j = 0; j < 4; j++) {
        gradient[j] = 5 - exp(x[j]);
        total += 5 * x[j] - exp(x[j]);
    }
    return total;
}

/* Student's t with 5 degrees of freedom in four dimensions. */
static double student(void *data, const double *x, double *gradient)
{
    double spread = 5 + x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3];

    (void)data;
    for (int j = 0; j < 4; j++)
        gradient[j] = -9 * x[j] / spread;
    return -4.5 * log(spread);
}

/* Student's t with 3 degrees of freedom in two dimensions. */
static double heavy(void *data, const double *x, double *gradient)
{
    double spread = 3 + x[0] * x[0] + x[1] * x[1];

    (void)data;
    for (int j = 0; j < 2; j++)
        gradient[j] = -5 * x[j] / spread;
    return -2.5 * log(spread);
}

/* Two standard normals, of which the first is cut off below -1. */
static double bounded(void *data, const double *x, double *gradient)
{
    (void)data;
    gradient[0] = -x[0];
    gradient[1] = -x[1];
    return x[0] > -1 ? -(x[0] * x[0] + x[1] * x[1]) / 2 : -INFINITY;
}

/* Rubin's eight schools, not centred: mu ~ N(0, 25), log of tau ~ half-Cauchy(0, 5), and eta. */
static double schools(void *data, const double *x, double *gradient)
{
    static const double effect[] = {28, 8, -3, 7, -1, 1, 18, 12},
                        error[] = {15, 10, 16, 11, 9, 11, 10, 18};
    double tau = exp(x[1]), total = -x[0] * x[0] / 50 + x[1] - log1p(tau * tau / 25);

    (void)data;
    gradient[0] = -x[0] / 25;
    gradient[1] = 1 - 2 * tau * tau / (25 + tau * tau);
    for (int j = 0; j < 8; j++) {
        double eta = x[2 + j], miss = (effect[j] - x[0] - tau * eta) / error[j];

        total -= (eta * eta + miss * miss) / 2;
        gradient[0] += miss / error[j];
        gradient[1] += miss / error[j] * tau * eta;
        gradient[2 + j] = miss / error[j] * tau - eta;
    }
    return total;
}

const char *vr_model_open(struct vr_model *model)
{
    static const struct {
        const char *name;
        size_t dim;
        double (*log_density)(void *, const double *, double *);
    } models[] = {
        {"banana", 2, banana},   {"funnel", 3, funnel},    {"log-gamma", 4, log_gamma},
        {"student", 4, student}, {"schools", 10, schools}, {"heavy", 2, heavy},
        {"bounded", 2, bounded},
    };
    const char *name = model->setting(model, "model");

    for (size_t i = 0; name != NULL && i < sizeof models / sizeof *models; i++)
        if (strcmp(name, models[i].name) == 0) {
            model->dim = models[i].dim;
            model->log_density = models[i].log_density;
            return NULL;
        }
    return "give -p model=banana, funnel, log-gamma, student, heavy, bounded or schools";
}
