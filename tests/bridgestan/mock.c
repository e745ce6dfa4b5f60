/*
 * BridgeStan's interface around two models written by hand. With data it is schools.stan, and
 * without it is a simplex `p` from Dirichlet(2, 3, 5), whose coordinates are log(p[i] / p[3]).
 */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SCHOOLS = 8 };

struct model {
    bool simplex;
    double y[SCHOOLS], se[SCHOOLS];
};

const int bs_major_version = 2;

static void print_plainly(const char *text, size_t length)
{
    fwrite(text, 1, length, stdout);
}

static void (*print)(const char *, size_t) = print_plainly;

int bs_set_print_callback(void (*callback)(const char *, size_t), char **message)
{
    (void)message;
    print = callback;
    return 0;
}

/* The numbers of the next JSON array. */
static bool read_array(char **at, double *values)
{
    if ((*at = strchr(*at, '[')) == NULL)
        return false;
    for (int j = 0; j < SCHOOLS && **at != '\0'; j++)
        values[j] = strtod(*at + 1, at);
    return **at == ']';
}

struct model *bs_model_construct(const char *path, unsigned seed, char **message)
{
    static struct model model;
    char text[200] = "", *at = text;
    FILE *file = fopen(path, "r");

    (void)seed;
    print("a print statement\n", 18);
    model.simplex = file == NULL;
    if (model.simplex)
        return &model;
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    fclose(file);
    if (read_array(&at, model.y) && read_array(&at, model.se))
        return &model;
    *message = strdup("construct() failed:\n  variable does not exist\n");
    return NULL;
}

void bs_model_destruct(struct model *model)
{
    (void)model;
}

void bs_free_error_msg(char *message)
{
    free(message);
}

const char *bs_param_names(const struct model *model, bool transformed, bool generated)
{
    (void)transformed, (void)generated;
    return model->simplex ? "p.1,p.2,p.3"
                          : "mu.1,tau.1,eta.1,eta.2,eta.3,eta.4,eta.5,eta.6,eta.7,eta.8";
}

int bs_param_num(const struct model *model, bool transformed, bool generated)
{
    (void)transformed, (void)generated;
    return model->simplex ? 3 : 2 + SCHOOLS;
}

const char *bs_param_unc_names(const struct model *model)
{
    return model->simplex ? "p.1,p.2" : bs_param_names(model, false, false);
}

int bs_param_unc_num(const struct model *model)
{
    return model->simplex ? 2 : 2 + SCHOOLS;
}

int bs_param_unconstrain(const struct model *model, const double *from, double *to, char **message)
{
    if (model->simplex ? fabs(from[0] + from[1] + from[2] - 1) > 1e-8 : from[1] < 0) {
        *message = strdup(model->simplex ? "p is not a valid simplex\n" : "tau is negative\n");
        return -1;
    }
    for (int j = 0; j < bs_param_unc_num(model); j++)
        to[j] = model->simplex ? log(from[j] / from[2]) : from[j];
    if (!model->simplex)
        to[1] = log(from[1]);
    return 0;
}

static double dirichlet(const double *x, bool propto, double *gradient)
{
    double total = exp(x[0]) + exp(x[1]) + 1;

    gradient[0] = 2 - 10 * exp(x[0]) / total;
    gradient[1] = 3 - 10 * exp(x[1]) / total;
    return 2 * x[0] + 3 * x[1] - 10 * log(total) + (propto ? 0 : log(362880.0 / 2 / 24));
}

static double schools(const struct model *model, const double *x, double *gradient)
{
    double mu = x[0], tau = exp(x[1]), value = -mu * mu / 50 - log1p(tau * tau / 25) + x[1];

    gradient[0] = -mu / 25;
    gradient[1] = 1 - 2 * tau * tau / (25 + tau * tau);
    for (int j = 0; j < SCHOOLS; j++) {
        double eta = x[2 + j], z = (model->y[j] - mu - tau * eta) / model->se[j];

        value -= (eta * eta + z * z) / 2;
        gradient[0] += z / model->se[j];
        gradient[1] += z / model->se[j] * tau * eta;
        gradient[2 + j] = z / model->se[j] * tau - eta;
    }
    return value;
}

int bs_log_density_gradient(const struct model *model, bool propto, bool jacobian, const double *x,
                            double *value, double *gradient, char **message)
{
    if (!jacobian) {
        *message = strdup("the mock has only the density with its Jacobian\n");
        return -1;
    }
    *value = model->simplex ? dirichlet(x, propto, gradient) : schools(model, x, gradient);
    return 0;
}
