/*
 * The no-U-turn sampler of Hoffman and Gelman (2014), with the multinomial draw and the criterion
 * on summed momenta of Betancourt (2017, appendix A). Momenta are kept in the units of the
 * preconditioner L L', where they are standard normal: x moves along L p, and p along L' g.
 */
#include <math.h>
#include <string.h>

#include "sample/sampler.h"
#include "stats/linalg.h"

enum { ACCEPTANCE, STEP, DEPTH, LEAPS, DIVERGENT, ENERGY, STATISTICS };

static const char *const statistics[STATISTICS + 1] = {
    [ACCEPTANCE] = "accept_stat__", [STEP] = "stepsize__",       [DEPTH] = "treedepth__",
    [LEAPS] = "n_leapfrog__",       [DIVERGENT] = "divergent__", [ENERGY] = "energy__",
};

/* A rise in energy beyond this shows that the integrator has broken down. */
static const double DIVERGENCE = 1000;

/* An end of the trajectory, from which it can grow. */
struct tip {
    struct vr_point point;
    double *momentum, *force; /* the force is L' g */
    double step;              /* negative at the end that goes back in time */
};

/* A run of consecutive states, reduced to what joining it to another needs. */
struct span {
    double *first, *last, *sum; /* of the momenta; `last` is at the end that is growing */
    struct vr_point draw;       /* one of its states, by weight */
    double energy;              /* of the draw */
    double log_weight;          /* of all its states */
};

struct trajectory {
    struct vr_walker *walker;
    size_t dim;
    struct tip tips[2];
    struct span whole, *spares; /* a spare for each depth */
    double first_energy, total_acceptance;
    size_t leaps;
    bool divergent, unbounded;
    double statistics[STATISTICS];
};

static void copy_point(struct vr_point *to, const struct vr_point *from, size_t dim)
{
    memcpy(to->x, from->x, dim * sizeof(double));
    memcpy(to->gradient, from->gradient, dim * sizeof(double));
    to->lp = from->lp;
}

static void swap_vectors(double **a, double **b)
{
    double *kept = *a;

    *a = *b;
    *b = kept;
}

static void find_force(const struct trajectory *path, struct tip *tip)
{
    memset(tip->force, 0, path->dim * sizeof(double));
    vr_add_pull(path->walker->kernel, 1, tip->point.gradient, tip->force);
}

static double energy_at(const struct trajectory *path, const struct tip *tip)
{
    return vr_dot(path->dim, tip->momentum, tip->momentum) / 2 - tip->point.lp;
}

/* Make `span` the one state at the tip. */
static void start_span(const struct trajectory *path, const struct tip *tip, struct span *span)
{
    memcpy(span->first, tip->momentum, path->dim * sizeof(double));
    memcpy(span->last, tip->momentum, path->dim * sizeof(double));
    memcpy(span->sum, tip->momentum, path->dim * sizeof(double));
    copy_point(&span->draw, &tip->point, path->dim);
    span->energy = energy_at(path, tip);
    span->log_weight = path->first_energy - span->energy;
}

/* One leapfrog step. A runaway overflows even a sound model, so NaN is a divergence too. */
static bool leap(struct trajectory *path, struct tip *tip, struct span *span)
{
    const struct vr_kernel *kernel = path->walker->kernel;
    struct vr_point *point = &tip->point;

    vr_add_scaled(path->dim, tip->step / 2, tip->force, tip->momentum);
    vr_add_move(kernel, tip->step, tip->momentum, point->x);
    point->lp = kernel->target->kind->evaluate(kernel->target, point->x, true, point->gradient);
    find_force(path, tip);
    vr_add_scaled(path->dim, tip->step / 2, tip->force, tip->momentum);
    start_span(path, tip, span);

    path->leaps++;
    path->walker->undefined += isnan(point->lp) != 0;
    path->unbounded = point->lp == INFINITY;
    path->divergent = path->unbounded || !(span->log_weight > -DIVERGENCE);
    path->total_acceptance += path->divergent ? 0 : exp(fmin(span->log_weight, 0));
    return !path->divergent;
}

/* Whether both ends of a run, whose momenta sum to `sum` + `more`, are still moving apart. */
static bool spreads(size_t dim, const double *first, const double *last, const double *sum,
                    const double *more)
{
    double at_first = 0, at_last = 0;

    for (size_t j = 0; j < dim; j++) {
        at_first += first[j] * (sum[j] + more[j]);
        at_last += last[j] * (sum[j] + more[j]);
    }
    return at_first > 0 && at_last > 0;
}

/*
 * Add `later` to `span`, and say whether the two have yet to turn. Within a doubling the draw goes
 * by weight; between doublings it may favour the new half, which carries the chain further.
 */
static bool join(const struct trajectory *path, struct span *span, struct span *later, bool favour)
{
    size_t dim = path->dim;
    double lead = later->log_weight - span->log_weight;
    double total = fmax(span->log_weight, later->log_weight) + log1p(exp(-fabs(lead)));

    if (gsl_rng_uniform(path->walker->random) < exp(favour ? lead : later->log_weight - total)) {
        swap_vectors(&span->draw.x, &later->draw.x);
        swap_vectors(&span->draw.gradient, &later->draw.gradient);
        span->draw.lp = later->draw.lp;
        span->energy = later->energy;
    }
    /* The whole alone can miss a full circle, so each half is also tried with one state more. */
    bool open = spreads(dim, span->first, later->last, span->sum, later->sum) &&
                spreads(dim, span->first, later->first, span->sum, later->first) &&
                spreads(dim, span->last, later->last, later->sum, span->last);

    span->log_weight = total;
    vr_add_scaled(dim, 1, later->sum, span->sum);
    swap_vectors(&span->last, &later->last);
    return open;
}

/* Make `span` the next 2^depth states. False if they turn or diverge, and so may not be used. */
static bool grow(struct trajectory *path, struct tip *tip, size_t depth, struct span *span)
{
    if (depth == 0)
        return leap(path, tip, span);

    struct span *later = &path->spares[depth - 1];
    return grow(path, tip, depth - 1, span) && grow(path, tip, depth - 1, later) &&
           join(path, span, later, false);
}

static void set_out(struct trajectory *path, struct vr_walker *walker)
{
    path->walker = walker;
    vr_draw_noise(walker);
    for (size_t side = 0; side < 2; side++) {
        struct tip *tip = &path->tips[side];

        copy_point(&tip->point, &walker->here, path->dim);
        memcpy(tip->momentum, walker->noise, path->dim * sizeof(double));
        find_force(path, tip);
        tip->step = side == 0 ? -walker->step : walker->step;
    }
    path->first_energy = energy_at(path, &path->tips[0]);
    path->total_acceptance = 0;
    path->leaps = 0;
    start_span(path, &path->tips[0], &path->whole);
}

/* Double the trajectory, forwards or back at random, until it turns. Returns the doublings. */
static size_t travel(struct trajectory *path)
{
    struct vr_walker *walker = path->walker;
    size_t depth = 0, facing = 0;

    for (bool open = true; open && depth < walker->kernel->most_depth; depth++) {
        size_t side = gsl_rng_uniform(walker->random) < 0.5;

        if (side != facing)
            swap_vectors(&path->whole.first, &path->whole.last);
        facing = side;
        if (!grow(path, &path->tips[side], depth, &path->spares[depth]))
            break;
        open = join(path, &path->whole, &path->spares[depth], true);
    }
    return depth;
}

static int propose(struct vr_walker *walker, struct vr_scope *scope)
{
    struct trajectory *path = walker->self;
    const struct vr_point *draw = &path->whole.draw;

    set_out(path, walker);
    size_t depth = travel(path);
    if (path->unbounded)
        return vr_fail(scope, "the log density reaches +Inf, so it is improper; check its sign");

    walker->acceptance = path->total_acceptance / (double)path->leaps;
    walker->accepted = memcmp(draw->x, walker->here.x, path->dim * sizeof(double)) != 0;
    walker->divergent = path->divergent;
    walker->cut_short = depth == walker->kernel->most_depth;
    /* As in Stan, a row describes the trajectory that led to it, so the walker moves at once. */
    copy_point(&walker->here, draw, path->dim);
    copy_point(&walker->proposal, draw, path->dim);

    path->statistics[ACCEPTANCE] = walker->acceptance;
    path->statistics[STEP] = walker->step;
    path->statistics[DEPTH] = (double)depth;
    path->statistics[LEAPS] = (double)path->leaps;
    path->statistics[DIVERGENT] = path->divergent;
    path->statistics[ENERGY] = path->whole.energy;
    return 0;
}

static struct vr_point new_point(size_t dim, struct vr_scope *scope)
{
    return (struct vr_point){.x = VR_NEW(scope, double, dim),
                             .gradient = VR_NEW(scope, double, dim)};
}

static struct span new_span(size_t dim, struct vr_scope *scope)
{
    return (struct span){
        .first = VR_NEW(scope, double, dim),
        .last = VR_NEW(scope, double, dim),
        .sum = VR_NEW(scope, double, dim),
        .draw = new_point(dim, scope),
    };
}

static int start(struct vr_walker *walker, struct vr_scope *scope)
{
    size_t dim = walker->kernel->dim, depths = walker->kernel->most_depth;
    struct trajectory *path = VR_NEW(scope, struct trajectory, 1);
    struct span *spares = VR_NEW(scope, struct span, depths);

    if (path == NULL || spares == NULL)
        return -1;
    *path = (struct trajectory){.dim = dim, .whole = new_span(dim, scope), .spares = spares};
    for (size_t depth = 0; depth < depths; depth++)
        spares[depth] = new_span(dim, scope);
    for (size_t side = 0; side < 2; side++)
        path->tips[side] = (struct tip){
            .point = new_point(dim, scope),
            .momentum = VR_NEW(scope, double, dim),
            .force = VR_NEW(scope, double, dim),
        };
    walker->self = path;
    walker->statistics = path->statistics;
    return vr_check_memory(scope);
}

static double best_acceptance(size_t dim)
{
    (void)dim;
    return 0.8;
}

const struct vr_sampler vr_sampler_nuts = {
    .name = "nuts",
    .uses_gradient = true,
    .hamiltonian = true,
    .statistics = statistics,
    .best_acceptance = best_acceptance,
    .start = start,
    .propose = propose,
};
