#include "sample/sampler.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

#include "stats/linalg.h"

int vr_walker_start(struct vr_walker *walker, const struct vr_kernel *kernel, const double *start,
                    gsl_rng *random, struct vr_scope *scope)
{
    const struct vr_target *target = kernel->target;
    size_t dim = kernel->dim;
    double *room =
        VR_NEW(scope, double, (7 * dim + (target != NULL ? target->derived.count : dim * dim)));

    if (random == NULL || room == NULL)
        return -1;
    *walker = (struct vr_walker){
        .kernel = kernel,
        .random = random,
        .step = kernel->step,
        .here = {.x = room, .gradient = room + dim},
        .proposal = {.x = room + 2 * dim, .gradient = room + 3 * dim},
        .noise = room + 4 * dim,
        .scratch = room + 5 * dim,
        .drift = room + 6 * dim,
        .diffusion = room + 7 * dim, /* an SDE has the one, and a target the other */
        .derived = room + 7 * dim,
    };
    memcpy(walker->here.x, start, dim * sizeof *start);
    if (kernel->sampler->start != NULL && kernel->sampler->start(walker, scope) != 0)
        return -1;
    if (target == NULL)
        return 0;
    if (kernel->traits->independent)
        target->kind->draw(target, random, walker->here.x);
    walker->here.lp =
        target->kind->evaluate(target, walker->here.x, kernel->gradients, walker->here.gradient);
    if (!isfinite(walker->here.lp + (kernel->gradients ? vr_sum(dim, walker->here.gradient) : 0)))
        return vr_fail(scope,
                       "the log density or its gradient is not finite at the start %s; give a "
                       "point inside the support with -p start=X1,X2,...",
                       vr_show_point(walker->here.x, dim, scope));
    return 0;
}

void vr_walker_move(struct vr_walker *walker)
{
    struct vr_point left = walker->here;

    if (walker->accepted) {
        walker->here = walker->proposal;
        walker->proposal = left;
    }
}

void vr_draw_noise(struct vr_walker *walker)
{
    for (size_t j = 0; j < walker->kernel->dim; j++)
        walker->noise[j] = gsl_ran_gaussian_ziggurat(walker->random, 1);
}

static void add_shaped(const struct vr_kernel *kernel, bool transposed, double scale,
                       const double *vector, double *sum)
{
    size_t dim = kernel->dim;
    struct vr_matrix factor = vr_dense(kernel->factor, dim, dim);

    if (kernel->scales != NULL)
        for (size_t j = 0; j < dim; j++)
            sum[j] += scale * kernel->scales[j] * vector[j];
    else if (kernel->factor == NULL)
        vr_add_scaled(dim, scale, vector, sum);
    else
        vr_multiply(scale, transposed ? vr_transposed(factor) : factor, vr_dense(vector, dim, 1), 1,
                    vr_dense(sum, dim, 1));
}

void vr_add_move(const struct vr_kernel *kernel, double scale, const double *z, double *x)
{
    add_shaped(kernel, false, scale, z, x);
}

void vr_add_pull(const struct vr_kernel *kernel, double scale, const double *gradient, double *sum)
{
    add_shaped(kernel, true, scale, gradient, sum);
}

int vr_evaluate_proposal(struct vr_walker *walker, bool differentiate, struct vr_scope *scope)
{
    const struct vr_target *target = walker->kernel->target;
    struct vr_point *point = &walker->proposal;

    point->lp = target->kind->evaluate(target, point->x, differentiate, point->gradient);
    if (point->lp == -INFINITY)
        return 0;

    bool sound = isfinite(point->lp);
    if (sound && (!differentiate || isfinite(vr_sum(target->dim, point->gradient))))
        return 0;
    /* An overflow far out in the tails is no fault of the model. */
    bool remote = point->lp < -1e100 || !(vr_dot(target->dim, point->x, point->x) < 1e100);
    if (point->lp == INFINITY && remote)
        return vr_fail(scope,
                       "the log density rises without bound, so it is improper; check its sign");
    if (point->lp == INFINITY || !(target->kind->nan_is_outside || remote))
        return vr_fail(scope,
                       "the %s is %s at %s; a model must give finite numbers, or a log density of "
                       "-Inf outside its support",
                       sound ? "gradient" : "log density",
                       sound              ? "NaN or infinite"
                       : isnan(point->lp) ? "NaN"
                                          : "+Inf",
                       vr_show_point(point->x, target->dim, scope));
    walker->undefined += !remote;
    point->lp = -INFINITY;
    return 0;
}

int vr_check_divergence(const struct vr_walker *walker, struct vr_scope *scope)
{
    const struct vr_point *point = &walker->proposal;

    if (vr_dot(walker->kernel->dim, point->x, point->x) < 1e60 && isfinite(point->lp))
        return 0;
    return vr_fail(
        scope,
        "the chain diverged or left the support, from %s; try a smaller step, such as --step %.3g",
        vr_show_point(walker->here.x, walker->kernel->dim, scope), walker->kernel->step / 10);
}
