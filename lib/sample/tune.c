#include "sample/tune.h"

#include <math.h>
#include <string.h>

#include "stats/linalg.h"

enum { WINDOWS = 4, MOST_DOUBLINGS = 200, MOST_ADAPTED = 2000 };

extern const struct vr_sampler vr_sampler_mala;

struct pilot {
    struct vr_kernel kernel;
    struct vr_walker *walker;
    double wanted; /* the acceptance rate; 0 if the step is fixed */
    /* The window's draws, measured from its first and in the units of the preconditioner. */
    double *origin, *sum, *squares, *factor;
    double draws, moves;
};

/* Double or halve the step until acceptance crosses the middle, however far off it starts. */
static int bracket_step(struct pilot *pilot, struct vr_scope *scope)
{
    struct vr_walker *walker = pilot->walker;

    for (int tries = 0, direction = 0; pilot->wanted > 0 && tries < MOST_DOUBLINGS; tries++) {
        if (pilot->kernel.sampler->propose(walker, scope) != 0)
            return -1;

        int way = walker->acceptance > 0.5 ? 1 : -1;
        if (way == -direction)
            break;
        direction = way;
        walker->step = ldexp(walker->step, way);
    }
    return 0;
}

static void observe(struct pilot *pilot)
{
    size_t dim = pilot->kernel.dim;
    double *z = pilot->walker->scratch;

    memcpy(z, pilot->walker->here.x, dim * sizeof *z);
    vr_add_scaled(dim, -1, pilot->origin, z);
    vr_apply_factor(VR_OVER_L, pilot->factor, vr_dense(z, 1, dim));
    vr_add_scaled(dim, 1, z, pilot->sum);
    vr_add_gram(1, vr_dense(z, 1, dim), vr_dense(pilot->squares, dim, dim));
    pilot->draws++;
    pilot->moves += pilot->walker->accepted;
}

/* Robbins and Monro's recursion on the log of the step, averaged over the second half. */
static int run_window(struct pilot *pilot, size_t steps, bool observing, struct vr_scope *scope)
{
    struct vr_walker *walker = pilot->walker;
    double total = 0, counted = 0, gain = 1 / sqrt(pilot->wanted * (1 - pilot->wanted) * 4);

    for (size_t i = 0; i < steps; i++) {
        if (pilot->kernel.sampler->propose(walker, scope) != 0)
            return -1;
        vr_walker_move(walker);
        if (observing)
            observe(pilot);
        if (pilot->wanted > 0)
            walker->step *=
                exp(2 * gain * (walker->acceptance - pilot->wanted) / pow((double)i + 10, 0.6));
        total += 2 * i >= steps ? log(walker->step) : 0;
        counted += 2 * i >= steps;
    }
    if (pilot->wanted > 0 && counted > 0)
        walker->step = exp(total / counted);
    return 0;
}

/*
 * Shrink the window's covariance towards the preconditioner in use. A random walk needs some d
 * moves for each independent draw; a scale takes a few of those, and a correlation some d.
 */
static void adapt_shape(struct pilot *pilot)
{
    size_t dim = pilot->kernel.dim;
    double *matrix = pilot->squares, *scale = pilot->walker->scratch;
    double independent =
        pilot->moves / (pilot->kernel.sampler->uses_gradient ? 2 * cbrt((double)dim) : (double)dim);
    double scale_trust = independent / (independent + 5);
    double shape_trust = independent / (independent + 4 * (double)dim);

    vr_add_gram(-1 / pilot->draws, vr_dense(pilot->sum, 1, dim), vr_dense(matrix, dim, dim));
    for (size_t j = 0; j < dim; j++)
        scale[j] = sqrt(matrix[j * (dim + 1)] / pilot->draws);
    for (size_t j = 0; j < dim; j++)
        for (size_t i = j; i < dim; i++)
            matrix[j * dim + i] *= (i == j ? 1 : shape_trust) / pilot->draws *
                                   pow(scale[i] * scale[j], scale_trust - 1);
    if (!vr_cholesky(matrix, dim))
        return;
    /* The new factor is the old one times this; its columns are the rows of the transpose. */
    for (size_t j = 0; j < dim; j++)
        vr_apply_factor(VR_TIMES_L, pilot->factor, vr_dense(matrix + j * dim, 1, dim));
    memcpy(pilot->factor, matrix, dim * dim * sizeof *matrix);
}

static int adapt_in_windows(struct pilot *pilot, size_t steps, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t dim = pilot->kernel.dim;

    if (dim > MOST_ADAPTED)
        return vr_misuse(
            scope, "a preconditioner is adapted in at most %d dimensions; give --precondition none",
            MOST_ADAPTED);
    pilot->factor = VR_NEW(scope, double, (dim * dim));
    pilot->origin = VR_NEW(&local, double, (dim * (dim + 2)));
    if (vr_check_memory(scope) != 0)
        return -1;
    pilot->sum = pilot->origin + dim;
    pilot->squares = pilot->sum + dim;
    for (size_t i = 0; i < dim * dim; i++)
        pilot->factor[i] =
            pilot->kernel.factor != NULL ? pilot->kernel.factor[i] : i % (dim + 1) == 0;
    pilot->kernel.factor = pilot->factor;

    for (size_t window = 0; window < WINDOWS; window++) {
        memcpy(pilot->origin, pilot->walker->here.x, dim * sizeof(double));
        memset(pilot->sum, 0, dim * (dim + 1) * sizeof(double));
        pilot->draws = pilot->moves = 0;
        if (run_window(pilot, (steps << window) / ((1 << WINDOWS) - 1), true, scope) != 0)
            return -1;
        if (pilot->moves > 2)
            adapt_shape(pilot);
        if (bracket_step(pilot, scope) != 0)
            return -1;
    }
    return 0;
}

int vr_tune(struct vr_kernel *kernel, bool adapt, size_t steps, size_t seed, double *start,
            struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_walker walker;
    struct pilot pilot = {
        .kernel = *kernel,
        .walker = &walker,
        .wanted = kernel->step == 0 ? kernel->sampler->best_acceptance(kernel->dim) : 0,
    };

    if (kernel->traits->biased)
        pilot.kernel.sampler = &vr_sampler_mala;
    pilot.kernel.gradients = kernel->sampler->uses_gradient;
    pilot.kernel.step = kernel->step > 0 ? kernel->step : 1 / (double)kernel->dim;
    if (vr_walker_start(&walker, &pilot.kernel, start, vr_random_new(seed, 0, &local), &local) !=
            0 ||
        bracket_step(&pilot, scope) != 0)
        return -1;
    if (adapt && (run_window(&pilot, steps / 10, false, scope) != 0 ||
                  adapt_in_windows(&pilot, steps, scope) != 0))
        return -1;
    if (run_window(&pilot, adapt ? steps / 2 : steps, false, scope) != 0)
        return -1;
    if (!(vr_dot(kernel->dim, walker.here.x, walker.here.x) < 1e60))
        return vr_fail(scope, "the chain diverged in warm-up, so the density may be improper; "
                              "check its sign, or fix a small --step");
    kernel->step = walker.step;
    kernel->factor = pilot.kernel.factor;
    memcpy(start, walker.here.x, kernel->dim * sizeof *start);
    return 0;
}
