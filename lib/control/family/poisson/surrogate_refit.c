/*
 * Minimise the mean square of G - PG - u under the standard normal law. The paper averages over a
 * long chain; but only u and the squared length of the rest matter, so a product of two Gauss
 * rules does the same exactly and repeatably. The two weights are linear and are solved for
 * directly, which leaves four parameters to BFGS.
 */
#include "control/family/poisson/surrogate_refit.h"

#include <gsl/gsl_integration.h>
#include <gsl/gsl_multimin.h>
#include <math.h>
#include <string.h>

enum { ALONG = 8, ACROSS = 10, FREE = 4, MOST_ITERATIONS = 150 };

struct node {
    double u, X, weight, acceptance;
};

struct problem {
    const struct vr_surrogate *surrogate;
    struct node nodes[ALONG * ACROSS];
    size_t count;
    double parameters[VR_PAPER_PARAMETERS]; /* of the last point tried */
};

/* The mean of a proposal on the standard normal target is this times the state. */
static double contraction(const struct vr_surrogate *surrogate)
{
    return surrogate->langevin ? 1 - surrogate->step / 2 : 1;
}

/* G - PG for one of the two pairs of terms, with weight 1. */
static double generator(const struct problem *problem, const struct node *node, size_t pair)
{
    double parameters[VR_PAPER_PARAMETERS], rho = contraction(problem->surrogate);

    memcpy(parameters, problem->parameters, sizeof parameters);
    parameters[0] = pair == 0;
    parameters[3] = pair == 1;
    return node->acceptance * vr_paper_function(parameters, node->u, node->X) -
           vr_mean_paper_function(problem->surrogate, parameters, node->X, rho * node->u,
                                  rho * rho * node->X);
}

/* The log of the loss; the dampings enter by their roots, so that they stay positive. */
static double loss(const gsl_vector *point, void *object)
{
    struct problem *problem = object;
    double *parameters = problem->parameters, aa = 0, ab = 0, bb = 0, au = 0, bu = 0, uu = 0;

    parameters[1] = gsl_vector_get(point, 0);
    parameters[2] = pow(gsl_vector_get(point, 1), 2);
    parameters[4] = pow(gsl_vector_get(point, 2), 2);
    parameters[5] = gsl_vector_get(point, 3);
    for (const struct node *node = problem->nodes; node < problem->nodes + problem->count; node++) {
        double a = generator(problem, node, 0), b = generator(problem, node, 1);

        aa += node->weight * a * a;
        ab += node->weight * a * b;
        bb += node->weight * b * b;
        au += node->weight * a * node->u;
        bu += node->weight * b * node->u;
        uu += node->weight * node->u * node->u;
    }

    double determinant = aa * bb * (1 + 1e-9) - ab * ab;
    parameters[0] = (bb * (1 + 1e-9) * au - ab * bu) / determinant;
    parameters[3] = (aa * bu - ab * au) / determinant;
    double left = 1 - (parameters[0] * au + parameters[3] * bu) / uu;
    return isfinite(left) ? log(fmax(left, 0) + 1e-9) : 0;
}

static void slope(const gsl_vector *point, void *object, gsl_vector *gradient)
{
    double values[FREE];
    gsl_vector_view moved = gsl_vector_view_array(values, FREE);

    gsl_vector_memcpy(&moved.vector, point);
    for (size_t j = 0; j < FREE; j++) {
        double centre = values[j], step = 1e-5;

        values[j] = centre + step;
        double above = loss(&moved.vector, object);
        values[j] = centre - step;
        gsl_vector_set(gradient, j, (above - loss(&moved.vector, object)) / (2 * step));
        values[j] = centre;
    }
}

static void loss_and_slope(const gsl_vector *point, void *object, double *value,
                           gsl_vector *gradient)
{
    slope(point, object, gradient);
    *value = loss(point, object);
}

/* G is odd in u, so only positive u are needed. The rest is chi-squared with dim - 1 degrees. */
static bool place_nodes(struct problem *problem)
{
    const struct vr_surrogate *surrogate = problem->surrogate;
    size_t across = surrogate->dim > 1 ? ACROSS : 1;
    double shape =
        fmin(fmax(surrogate->dim - 1, 1) / 2, 150); /* beyond it the rule's weights overflow */
    gsl_integration_fixed_workspace *normal =
        gsl_integration_fixed_alloc(gsl_integration_fixed_hermite, 2 * ALONG, 0, 0.5, 0, 0);
    gsl_integration_fixed_workspace *gamma =
        gsl_integration_fixed_alloc(gsl_integration_fixed_laguerre, across, 0, 1, shape - 1, 0);

    for (size_t i = 0; normal != NULL && gamma != NULL && i < ALONG * across; i++) {
        struct node *node = &problem->nodes[problem->count++];
        double rest = surrogate->dim - 1, standard = (gamma->x[i / ALONG] - shape) / sqrt(shape);

        node->u = normal->x[ALONG + i % ALONG];
        node->X = node->u * node->u + fmax(0, rest + standard * sqrt(2 * rest));
        node->weight =
            normal->weights[ALONG + i % ALONG] * gamma->weights[i / ALONG] / tgamma(shape);
        vr_mean_acceptance(surrogate, surrogate->dim, node->X,
                           pow(contraction(surrogate), 2) * node->X, surrogate->step, 1,
                           &node->acceptance);
    }
    if (normal != NULL)
        gsl_integration_fixed_free(normal);
    if (gamma != NULL)
        gsl_integration_fixed_free(gamma);
    return problem->count > 0;
}

int vr_refit_paper_function(const struct vr_surrogate *surrogate, double *parameters,
                            struct vr_scope *scope)
{
    struct problem problem = {.surrogate = surrogate};
    gsl_multimin_function_fdf function = {
        .f = loss, .df = slope, .fdf = loss_and_slope, .n = FREE, .params = &problem};
    /* Table 1 is for two dimensions; X spreads as the root of their number. */
    double scale = fmin(1, sqrt(2 / surrogate->dim));
    double start[FREE] = {parameters[1], sqrt(parameters[2] * scale), sqrt(parameters[4] * scale),
                          parameters[5]};
    gsl_vector_view view = gsl_vector_view_array(start, FREE);
    gsl_multimin_fdfminimizer *minimiser =
        gsl_multimin_fdfminimizer_alloc(gsl_multimin_fdfminimizer_vector_bfgs2, FREE);
    bool ready = minimiser != NULL && place_nodes(&problem);

    if (ready) {
        gsl_multimin_fdfminimizer_set(minimiser, &function, &view.vector, 0.01, 0.1);
        for (int i = 0;
             i < MOST_ITERATIONS && gsl_multimin_fdfminimizer_iterate(minimiser) == GSL_SUCCESS;)
            i++;
        if (loss(minimiser->x, &problem) < 0)
            memcpy(parameters, problem.parameters, sizeof problem.parameters);
    }
    gsl_multimin_fdfminimizer_free(minimiser);
    return ready ? 0 : vr_fail(scope, "out of memory");
}
