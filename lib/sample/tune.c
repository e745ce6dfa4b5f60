#include "sample/tune.h"

#include <math.h>
#include <string.h>

#include "sample/shape.h"
#include "stats/linalg.h"

enum { WINDOWS = 4, MOST_DOUBLINGS = 200 };

extern const struct vr_sampler vr_sampler_mala;

struct pilot {
    struct vr_kernel kernel;
    struct vr_walker *walker;
    double wanted;          /* the acceptance rate; 0 if the step is fixed */
    struct vr_shape *shape; /* NULL unless the preconditioner is being learnt */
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

/* Each rule takes the walker after step `i` of a window, sets its step, and updates the average. */
struct stepping {
    size_t steps; /* in the window */
    double first, shortfall;
    double total, count; /* of the logs of the steps that are averaged */
};

/* Robbins and Monro's recursion on the log of the step, averaged over the second half. */
static void nudge_step(const struct pilot *pilot, struct stepping *stepping, size_t i)
{
    struct vr_walker *walker = pilot->walker;
    double gain = 1 / sqrt(pilot->wanted * (1 - pilot->wanted) * 4);

    walker->step *= exp(2 * gain * (walker->acceptance - pilot->wanted) / pow((double)i + 10, 0.6));
    if (2 * i >= stepping->steps) {
        stepping->total += log(walker->step);
        stepping->count++;
    }
}

/* Dual averaging, with the constants of Hoffman and Gelman (2014, section 3.2). */
static void average_duals(const struct pilot *pilot, struct stepping *stepping, size_t i)
{
    struct vr_walker *walker = pilot->walker;
    double done = (double)i + 1;

    stepping->shortfall += (pilot->wanted - walker->acceptance - stepping->shortfall) / (done + 10);

    double log_step = log(10 * stepping->first) - sqrt(done) / 0.05 * stepping->shortfall;
    walker->step = exp(log_step);
    stepping->total += pow(done, -0.75) * (log_step - stepping->total);
    stepping->count = 1;
}

static int run_window(const struct pilot *pilot, size_t steps, struct vr_scope *scope)
{
    const struct vr_sampler *sampler = pilot->kernel.sampler;
    struct vr_walker *walker = pilot->walker;
    struct stepping stepping = {.steps = steps, .first = walker->step};

    for (size_t i = 0; i < steps; i++) {
        if (sampler->propose(walker, scope) != 0)
            return -1;
        vr_walker_move(walker);
        if (pilot->shape != NULL)
            vr_shape_observe(pilot->shape, walker);
        if (pilot->wanted > 0)
            (sampler->hamiltonian ? average_duals : nudge_step)(pilot, &stepping, i);
    }
    if (stepping.count > 0)
        walker->step = exp(stepping.total / stepping.count);
    return 0;
}

/* Each window is twice as long as the last, and starts from the preconditioner that it left. */
static int adapt_in_windows(struct pilot *pilot, bool diagonal, size_t steps,
                            struct vr_scope *scope)
{
    VR_LOCAL(local, scope);

    pilot->shape = vr_shape_open(&pilot->kernel, diagonal, scope, &local);
    if (pilot->shape == NULL)
        return -1;
    for (size_t window = 0; window < WINDOWS; window++) {
        vr_shape_begin(pilot->shape, pilot->walker);
        if (run_window(pilot, (steps << window) / ((1 << WINDOWS) - 1), scope) != 0)
            return -1;
        vr_shape_learn(pilot->shape, pilot->walker);
        if (bracket_step(pilot, scope) != 0)
            return -1;
    }
    pilot->shape = NULL;
    return 0;
}

int vr_tune(struct vr_kernel *kernel, enum vr_adaptation adapt, size_t steps, size_t seed,
            double *start, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_walker walker;
    struct pilot pilot = {
        .kernel = *kernel,
        .walker = &walker,
        .wanted = kernel->step == 0 ? kernel->acceptance : 0,
    };

    if (kernel->traits->biased)
        pilot.kernel.sampler = &vr_sampler_mala;
    pilot.kernel.gradients = kernel->sampler->uses_gradient;
    pilot.kernel.step = kernel->step > 0 ? kernel->step : 1 / (double)kernel->dim;
    if (vr_walker_start(&walker, &pilot.kernel, start, vr_random_new(seed, 0, &local), &local) !=
            0 ||
        bracket_step(&pilot, scope) != 0)
        return -1;
    if (adapt != VR_ADAPT_NOTHING &&
        (run_window(&pilot, steps / 10, scope) != 0 ||
         adapt_in_windows(&pilot, adapt == VR_ADAPT_SCALES, steps, scope) != 0))
        return -1;
    if (run_window(&pilot, adapt != VR_ADAPT_NOTHING ? steps / 2 : steps, scope) != 0)
        return -1;
    if (!(vr_dot(kernel->dim, walker.here.x, walker.here.x) < 1e60))
        return vr_fail(scope, "the chain diverged in warm-up, so the density may be improper; "
                              "check its sign, or fix a small --step");
    kernel->step = walker.step;
    kernel->factor = pilot.kernel.factor;
    kernel->scales = pilot.kernel.scales;
    memcpy(start, walker.here.x, kernel->dim * sizeof *start);
    return 0;
}
