#include "sample/laplace.h"

#include <math.h>
#include <string.h>

#include "stats/linalg.h"

enum { MOST_STEPS = 100, MOST_HALVINGS = 40, MOST_DIMENSIONS = 2000, POWER_STEPS = 200 };

struct search {
    const struct vr_target *target;
    double *x, *gradient, *trial, *scratch, *direction;
    double *curvature, *factor; /* minus the Hessian, and its damped Cholesky factor */
    double lp;
};

static double evaluate(const struct search *search, const double *x, double *gradient)
{
    return search->target->kind->evaluate(search->target, x, true, gradient);
}

/* Differences of the gradient, over a small part of each coordinate's last known scale. */
static void measure_curvature(const struct search *search)
{
    size_t dim = search->target->dim;

    memcpy(search->trial, search->x, dim * sizeof(double));
    for (size_t j = 0; j < dim; j++) {
        double *column = search->curvature + j * dim, size = 1 + fabs(search->x[j]);
        double step =
            1e-4 * (column[j] > 0 ? fmin(size, fmax(1 / sqrt(column[j]), 1e-9 * size)) : size);

        search->trial[j] = search->x[j] - step;
        evaluate(search, search->trial, column);
        search->trial[j] = search->x[j] + step;
        evaluate(search, search->trial, search->scratch);
        search->trial[j] = search->x[j];
        for (size_t i = 0; i < dim; i++)
            column[i] = (column[i] - search->scratch[i]) / (2 * step);
    }
}

/* Returns how much had to be added to the diagonal, as a share of it; Inf if nothing would do. */
static double factor_curvature(const struct search *search)
{
    size_t dim = search->target->dim;

    for (int decade = 0; decade < 12; decade++) {
        double damping = decade == 0 ? 0 : pow(10, decade - 4);

        memcpy(search->factor, search->curvature, dim * dim * sizeof(double));
        for (size_t j = 0; j < dim; j++)
            search->factor[j * (dim + 1)] +=
                damping * (fabs(search->curvature[j * (dim + 1)]) + 1e-3);
        if (vr_cholesky(search->factor, dim))
            return damping;
    }
    return INFINITY;
}

static bool climb(struct search *search)
{
    size_t dim = search->target->dim;

    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
        memcpy(search->trial, search->x, dim * sizeof(double));
        vr_add_scaled(dim, ldexp(1, -halvings), search->direction, search->trial);

        double lp = evaluate(search, search->trial, search->scratch);
        if (isfinite(lp) && lp >= search->lp - 1e-13 * fabs(search->lp)) {
            memcpy(search->x, search->trial, dim * sizeof(double));
            memcpy(search->gradient, search->scratch, dim * sizeof(double));
            search->lp = lp;
            return true;
        }
    }
    return false;
}

/* Newton's method. An improper density flattens out, so the steps too must become small. */
static bool find_mode(struct search *search)
{
    size_t dim = search->target->dim;

    search->lp = evaluate(search, search->x, search->gradient);
    for (int steps = 0; steps < MOST_STEPS && isfinite(search->lp); steps++) {
        measure_curvature(search);

        double damping = factor_curvature(search);
        if (isinf(damping))
            return false;
        memcpy(search->direction, search->gradient, dim * sizeof(double));
        vr_apply_factor(VR_OVER_L, search->factor, vr_dense(search->direction, 1, dim));
        bool settled = vr_dot(dim, search->direction, search->direction) < 1e-10;
        vr_apply_factor(VR_OVER_L_TRANSPOSED, search->factor, vr_dense(search->direction, 1, dim));
        for (size_t j = 0; j < dim; j++)
            settled &= fabs(search->direction[j]) < 1e-5 * (1 + fabs(search->x[j]));
        if (settled && steps > 0)
            return damping == 0;
        if (!climb(search))
            return false;
    }
    return false;
}

/* Whether one standard deviation along each axis costs about the half that it should. */
static bool describes_the_bulk(const struct search *search)
{
    size_t dim = search->target->dim;

    for (size_t j = 0; j < dim; j++) {
        double least_drop = INFINITY;

        for (int side = -1; side <= 1; side += 2) {
            memcpy(search->trial, search->x, dim * sizeof(double));
            vr_add_scaled(dim, side, search->factor + j * dim, search->trial);
            least_drop =
                fmin(least_drop, search->lp - evaluate(search, search->trial, search->scratch));
        }
        if (!(least_drop < 10))
            return false;
    }
    return true;
}

int vr_laplace_find(const struct vr_target *target, struct vr_laplace *laplace,
                    struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t dim = target->dim;

    *laplace = (struct vr_laplace){
        .mode = target->start, .factor = target->shape, .found = target->kind->knows_shape};
    if (laplace->found || dim > MOST_DIMENSIONS)
        return 0;

    struct search search = {
        .target = target,
        .x = VR_NEW(scope, double, dim),
        .gradient = VR_NEW(&local, double, dim),
        .trial = VR_NEW(&local, double, dim),
        .scratch = VR_NEW(&local, double, dim),
        .direction = VR_NEW(&local, double, dim),
        .curvature = VR_NEW(&local, double, (dim * dim)),
        .factor = VR_NEW(scope, double, (dim * dim)),
    };
    if (vr_check_memory(scope) != 0)
        return -1;
    memcpy(search.x, target->start, dim * sizeof(double));
    if (!find_mode(&search))
        return !target->kind->concave
                   ? 0
                   : vr_fail(scope, "the posterior has no mode, so it is improper: covariates "
                                    "separate the responses or repeat one another; give a prior "
                                    "with -p prior-variance=100");
    vr_invert_from_cholesky(search.factor, dim);
    if (vr_cholesky(search.factor, dim) && (target->kind->concave || describes_the_bulk(&search)))
        *laplace = (struct vr_laplace){.mode = search.x, .factor = search.factor, .found = true};
    return 0;
}

/* Power iteration on L' C^-1 L, where C is the covariance of the approximation. */
double vr_laplace_stiffness(const struct vr_laplace *laplace, const double *factor, size_t dim,
                            struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    double *vector = VR_NEW(&local, double, dim), length = 1;
    struct vr_matrix row = vr_dense(vector, 1, dim);

    for (size_t j = 0; vector != NULL && j < dim; j++)
        vector[j] = 1 + sin((double)j);
    for (int steps = 0; vector != NULL && factor != laplace->factor && steps < POWER_STEPS;
         steps++) {
        for (size_t j = 0; j < dim; j++)
            vector[j] /= length;
        if (factor != NULL)
            vr_apply_factor(VR_TIMES_L, factor, row);
        if (laplace->factor != NULL) {
            vr_apply_factor(VR_OVER_L, laplace->factor, row);
            vr_apply_factor(VR_OVER_L_TRANSPOSED, laplace->factor, row);
        }
        if (factor != NULL)
            vr_apply_factor(VR_TIMES_L_TRANSPOSED, factor, row);
        length = sqrt(vr_dot(dim, vector, vector));
    }
    return length;
}
