/*
 * A hierarchical model for vr-sample, whose exact means cases.py finds by quadrature:
 *
 *     theta_j ~ N(mu + omega u_k, tau^2) for group j in cluster k,     u_k ~ N(0, 1),
 *     mu ~ N(0, 5^2),     tau, omega ~ half-normal(1).
 *
 * Each line of the data is "k n y", where k is 0 if there are no clusters. y is the mean of n draws
 * from N(theta, 1); or with -p binary=1, the successes in n trials whose log odds are theta.
 * The groups' coordinates are standard normal, or with -p centred=1 the thetas themselves.
 */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <vr_model.h>

enum { MOST_GROUPS = 2000, MOST_CLUSTERS = 100, MOST_DIM = MOST_GROUPS + MOST_CLUSTERS + 3 };
enum { MU, LOG_TAU, FIRST_GROUP };

struct hierarchy {
    size_t groups, clusters;
    bool binary, centred;
    struct group {
        size_t cluster;
        double n, y;
    } data[MOST_GROUPS];
    char spelt[MOST_DIM][24];
    const char *names[MOST_DIM];
};

static double normal_prior(double x, double sd, double *slope)
{
    *slope = -x / (sd * sd);
    return *slope * x / 2;
}

static double scale_prior(double log_scale, double *slope)
{
    *slope = 1 - exp(2 * log_scale);
    return log_scale - exp(2 * log_scale) / 2;
}

static double likelihood(const struct group *group, bool binary, double theta, double *slope)
{
    if (!binary)
        return normal_prior(theta - group->y, 1 / sqrt(group->n), slope);
    *slope = group->y - group->n / (1 + exp(-theta));
    return group->y * theta - group->n * (fmax(theta, 0) + log1p(exp(-fabs(theta))));
}

static double log_density(void *data, const double *x, double *gradient)
{
    const struct hierarchy *model = data;
    size_t log_omega = FIRST_GROUP + model->groups;
    double tau = exp(x[LOG_TAU]), omega = model->clusters > 0 ? exp(x[log_omega]) : 0;
    double sum =
        normal_prior(x[MU], 5, &gradient[MU]) + scale_prior(x[LOG_TAU], &gradient[LOG_TAU]);

    if (model->clusters > 0)
        sum += scale_prior(x[log_omega], &gradient[log_omega]);
    for (size_t k = 1; k <= model->clusters; k++)
        sum += normal_prior(x[log_omega + k], 1, &gradient[log_omega + k]);
    for (size_t j = 0; j < model->groups; j++) {
        size_t k = model->data[j].cluster, own = FIRST_GROUP + j;
        double shift = k > 0 ? omega * x[log_omega + k] : 0, centre = x[MU] + shift;
        double z = model->centred ? (x[own] - centre) / tau : x[own], slope;

        sum += likelihood(&model->data[j], model->binary, centre + tau * z, &slope) - z * z / 2;
        sum -= model->centred ? x[LOG_TAU] : 0;
        gradient[own] = model->centred ? slope - z / tau : slope * tau - z;
        gradient[LOG_TAU] += model->centred ? z * z - 1 : slope * tau * z;

        double by_centre = model->centred ? z / tau : slope;
        gradient[MU] += by_centre;
        if (k > 0) {
            gradient[log_omega] += by_centre * shift;
            gradient[log_omega + k] += by_centre * omega;
        }
    }
    return isnan(sum) ? -INFINITY : sum;
}

static bool read_data(struct hierarchy *model, const char *path)
{
    FILE *file = path != NULL ? fopen(path, "r") : NULL;
    char line[100], *at;

    if (file == NULL)
        return false;
    while (model->groups < MOST_GROUPS && fgets(line, sizeof line, file) != NULL) {
        struct group *group = &model->data[model->groups++];

        group->cluster = strtoul(line, &at, 10);
        group->n = strtod(at, &at);
        group->y = strtod(at, &at);
        if (group->cluster > model->clusters)
            model->clusters = group->cluster;
    }
    return fclose(file) == 0 && model->groups > 0 && model->clusters <= MOST_CLUSTERS;
}

/* A number of 0 is left off. */
static void add_name(struct vr_model *host, const char *stem, size_t number)
{
    struct hierarchy *model = host->data;

    snprintf(model->spelt[host->dim], sizeof *model->spelt, "%s%.0zu", stem, number);
    model->names[host->dim] = model->spelt[host->dim];
    host->dim++;
}

static bool is_set(const struct vr_model *host, const char *key)
{
    const char *value = host->setting(host, key);

    return value != NULL && strcmp(value, "1") == 0;
}

const char *vr_model_open(struct vr_model *host)
{
    struct hierarchy *model = host->data = calloc(1, sizeof *model);

    if (model == NULL || !read_data(model, host->data_path)) {
        free(model);
        return "give -D a file that cases.py wrote";
    }
    model->binary = is_set(host, "binary");
    model->centred = is_set(host, "centred");
    host->dim = 0;
    add_name(host, "mu", 0);
    add_name(host, "log_tau", 0);
    for (size_t j = 1; j <= model->groups; j++)
        add_name(host, model->centred ? "theta" : "z", j);
    for (size_t k = 0; model->clusters > 0 && k <= model->clusters; k++)
        add_name(host, k == 0 ? "log_omega" : "u", k);
    host->names = model->names;
    host->log_density = log_density;
    host->close = free;
    return NULL;
}
