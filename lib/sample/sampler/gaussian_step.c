/* The samplers that propose x + (H/2) S g + sqrt(H) L Z, where S = L L'; rwm has no drift. */
#include <math.h>
#include <string.h>

#include "sample/sampler.h"
#include "stats/linalg.h"

/* Leaves Z + (sqrt(H)/2) L' g in walker->scratch. */
static int step(struct vr_walker *walker, struct vr_scope *scope)
{
    const struct vr_kernel *kernel = walker->kernel;
    size_t dim = kernel->dim;
    double root = sqrt(walker->step);

    vr_draw_noise(walker);
    memcpy(walker->scratch, walker->noise, dim * sizeof(double));
    if (kernel->sampler->uses_gradient)
        vr_add_pull(kernel, root / 2, walker->here.gradient, walker->scratch);
    memcpy(walker->proposal.x, walker->here.x, dim * sizeof(double));
    vr_add_move(kernel, root, walker->scratch, walker->proposal.x);
    return vr_evaluate_proposal(walker, kernel->sampler->uses_gradient, scope);
}

static void decide(struct vr_walker *walker, double log_ratio)
{
    walker->acceptance = log_ratio >= 0 ? 1 : log_ratio < 0 ? exp(log_ratio) : 0;
    walker->uniform = gsl_rng_uniform_pos(walker->random);
    walker->accepted = walker->uniform < walker->acceptance;
}

static int propose_ula(struct vr_walker *walker, struct vr_scope *scope)
{
    walker->accepted = true;
    return step(walker, scope) != 0 ? -1 : vr_check_divergence(walker, scope);
}

static int propose_mala(struct vr_walker *walker, struct vr_scope *scope)
{
    size_t dim = walker->kernel->dim;
    double *back = walker->scratch; /* minus the noise that would lead back */

    if (step(walker, scope) != 0)
        return -1;
    vr_add_pull(walker->kernel, sqrt(walker->step) / 2, walker->proposal.gradient, back);
    decide(walker, walker->proposal.lp - walker->here.lp +
                       (vr_dot(dim, walker->noise, walker->noise) - vr_dot(dim, back, back)) / 2);
    return 0;
}

static int propose_rwm(struct vr_walker *walker, struct vr_scope *scope)
{
    if (step(walker, scope) != 0)
        return -1;
    decide(walker, walker->proposal.lp - walker->here.lp);
    if (!walker->accepted || !walker->kernel->gradients)
        return 0;
    if (vr_evaluate_proposal(walker, true, scope) != 0)
        return -1;
    if (walker->proposal.lp == -INFINITY)
        return vr_fail(scope, "there is no gradient at %s; leave it out with --emit noise,prop",
                       vr_show_point(walker->proposal.x, walker->kernel->dim, scope));
    return 0;
}

/* ula is tuned as mala would be, for a step so small that the correction would rarely act. */
static double ula_acceptance(size_t dim)
{
    (void)dim;
    return 0.98;
}

static double mala_acceptance(size_t dim)
{
    (void)dim;
    return 0.574;
}

/* From 0.44 in one dimension down to 0.234 in many (Gelman, Roberts and Gilks). */
static double rwm_acceptance(size_t dim)
{
    return 0.234 + 0.21 / (double)dim;
}

const struct vr_sampler vr_sampler_ula = {
    .name = "ula",
    .uses_gradient = true,
    .best_acceptance = ula_acceptance,
    .propose = propose_ula,
};

const struct vr_sampler vr_sampler_mala = {
    .name = "mala",
    .uses_gradient = true,
    .best_acceptance = mala_acceptance,
    .propose = propose_mala,
};

const struct vr_sampler vr_sampler_rwm = {
    .name = "rwm",
    .best_acceptance = rwm_acceptance,
    .propose = propose_rwm,
};
