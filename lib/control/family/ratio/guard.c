/*
 * The ellipsoid must lie where the density has mass. If it passes a bound or enters a light tail,
 * the chain never sees the huge ratios that balance the mean, and the answer is wrong with a small
 * error. These tests look for that.
 */
#include "control/family/ratio/guard.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <math.h>

#include "control/check/zero_mean.h"
#include "control/data/support.h"
#include "control/family/ratio/weights.h"
#include "stats/order.h"

enum { ALL_PAIRS_UP_TO = 16, PAIR_KINDS = 4, SLICES = 32 };

static const double HEAVIEST_TAIL = 0.35; /* Hill's index; from 0.5 the variance is infinite */

/*
 * Lines along which a density is often bounded: each coordinate, sums and differences, the total.
 */
struct directions {
    const struct vr_ratio *ratio;
    struct vr_matrix along; /* a column for each, to multiply z */
    size_t *coordinate;     /* the first that each involves */
};

static void add_direction(struct directions *directions, size_t i, size_t j, double weight)
{
    double *column = vr_column(directions->along, directions->along.columns);

    directions->coordinate[directions->along.columns++] = i;
    column[j] = weight;
    column[i] = 1;
}

static int list_directions(struct directions *directions, struct vr_scope *scope)
{
    const struct vr_frame *frame = &directions->ratio->frame;
    size_t dim = frame->dim, most = dim + 1 + PAIR_KINDS * dim * (dim <= ALL_PAIRS_UP_TO ? dim : 1);

    directions->along = vr_view(VR_NEW(scope, double, (dim * most)), dim, 0, dim);
    directions->coordinate = VR_NEW(scope, size_t, most);
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t j = 0; j < dim; j++)
        add_direction(directions, j, j, 1);
    for (size_t j = 1; j < dim; j++)
        for (size_t i = dim <= ALL_PAIRS_UP_TO ? 0 : j - 1; i < j; i++)
            for (size_t kind = 0; kind < PAIR_KINDS; kind++)
                add_direction(directions, i, j,
                              (kind % 2 == 0 ? 1 : -1) *
                                  (kind < 2 ? 1 : frame->scale[j] / frame->scale[i]));
    memcpy(vr_column(directions->along, directions->along.columns++), frame->scale,
           dim * sizeof(double));
    for (size_t c = 0; frame->factor != NULL && c < directions->along.columns; c++)
        vr_apply_factor(VR_TIMES_L_TRANSPOSED, frame->factor,
                        vr_dense(vr_column(directions->along, c), 1, dim));
    return 0;
}

/* The greatest reach each way. The frame is centred, so they can start at 0. */
static int add_extremes(const void *job, const struct vr_rows *rows, double *sums,
                        struct vr_scope *scope)
{
    const struct directions *directions = job;
    size_t dim = directions->along.rows;
    struct vr_matrix z = vr_block_of(rows, rows->scratch, dim),
                     reach = vr_block_of(rows, vr_scratch(rows, dim), directions->along.columns);

    (void)scope;
    vr_frame_points(&directions->ratio->frame, vr_block_of(rows, rows->inputs, dim), z);
    vr_multiply(1, z, directions->along, 0, reach);
    for (size_t c = 0; c < reach.columns; c++, sums += 2)
        for (const double *value = vr_column(reach, c); value < vr_column(reach, c) + reach.rows;
             value++) {
            sums[0] = -*value > sums[0] ? -*value : sums[0];
            sums[1] = *value > sums[1] ? *value : sums[1];
        }
    return 0;
}

/* The mean and standard deviation along a direction under a reference. */
static void project(struct vr_reference reference, const double *along, size_t dim, double *mean,
                    double *sd)
{
    double variance = 0;

    for (size_t j = 0; j < dim; j++)
        variance += pow(vr_dot(dim, reference.factor + j * dim, along), 2);
    *mean = vr_dot(dim, reference.centre, along);
    *sd = sqrt(variance);
}

/* The share of the cut normal law that lies more than `from` standard deviations along a line. */
static double mass_beyond(double from, double cut, double dim)
{
    double width = (sqrt(cut) - fmax(from, -sqrt(cut))) / SLICES, mass = 0;

    for (int i = 0; width > 0 && i < SLICES; i++) {
        double at = sqrt(cut) - (i + 0.5) * width;

        mass += width * gsl_ran_ugaussian_pdf(at) *
                (dim > 1 ? gsl_cdf_chisq_P(cut - at * at, dim - 1) : 1);
    }
    return mass / gsl_cdf_chisq_P(cut, dim);
}

/*
 * If the reference is sound, its mass beyond the chain's extreme, times the effective size, is
 * about exponential with mean 1. Bias from mass that lies past a bound grows with that product
 * while the error bar does not, so the limit is as tight as the number of tests allows.
 * While a cut is being chosen a false alarm only narrows it, so coordinates get a tighter one.
 */
static int test_reach(const struct vr_set *set, const struct directions *directions, bool choosing,
                      const char **objection, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_ratio *ratio = set->self;
    const struct vr_draws *draws = set->draws;
    size_t dim = ratio->frame.dim, count = directions->along.columns;
    struct vr_needs needs = {.columns = draws->roles.state, .scratch = dim + count};
    const double *extremes =
        vr_sum_cells(draws, &needs, 2 * count, add_extremes, directions, &local);

    for (size_t e = 0; extremes != NULL && e < 2 * count && *objection == NULL; e++) {
        size_t c = e / 2, coordinate = directions->coordinate[c];
        double extreme = 0, mean, sd;
        double limit = choosing && c < dim ? 1 : 2 + log(2 * (double)(c < dim ? dim : count));
        double ess = (double)draws->table->rows / draws->state_survey[coordinate].time;

        for (size_t k = 0; k < draws->folds.cells; k++)
            extreme = fmax(extreme, extremes[k * 2 * count + e]);
        project(vr_reference_of(ratio, VR_NONE), vr_column(directions->along, c), dim, &mean, &sd);

        double from = (extreme - (e % 2 == 0 ? -mean : mean)) / sd;
        if (gsl_cdf_ugaussian_Q(from) * ess > limit / 2 &&
            mass_beyond(from, ratio->cut, (double)dim) * ess > limit)
            *objection = vr_format(
                scope, "the density ends too soon along %s%s, at a bound or in a light tail",
                c < dim ? "" : "a combination with ", vr_state_name(draws, coordinate));
    }
    return extremes == NULL ? -1 : 0;
}

static int test_bounds(const struct vr_set *set, const struct directions *directions,
                       const char **objection, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_ratio *ratio = set->self;
    struct vr_support support;

    if (vr_support_find(set->draws, vr_meta_get(&set->recipe, "bounds"), &support, &local) != 0)
        return -1;
    for (size_t j = 0; j < ratio->frame.dim && *objection == NULL; j++)
        for (size_t k = 0; vr_is_bounded(support.bounds[j]) && k < ratio->fits; k++) {
            double mean, sd;

            project(vr_reference_of(ratio, k), vr_column(directions->along, j), ratio->frame.dim,
                    &mean, &sd);

            double centre = ratio->frame.centre[j] + ratio->frame.scale[j] * mean,
                   reach = ratio->frame.scale[j] * sd * sqrt(ratio->cut);
            if (centre - reach < support.bounds[j].lower ||
                centre + reach > support.bounds[j].upper)
                *objection = vr_format(scope, "the chain lies too close to a bound of %s",
                                       vr_state_name(set->draws, j));
        }
    return 0;
}

static size_t tail_size(const struct vr_draws *draws)
{
    return vr_min((size_t)(3 * sqrt((double)draws->table->rows)), draws->table->rows / 5) + 2;
}

/* Keep the largest ratios in a heap with the least on top. */
static int add_largest(const void *job, const struct vr_rows *rows, double *heap,
                       struct vr_scope *scope)
{
    const double *weights = vr_ratio_weights(job, rows);
    size_t size = tail_size(rows->draws);

    (void)scope;
    for (size_t r = 0; r < rows->count; r++) {
        size_t at = 0;

        if (weights[r] <= heap[0])
            continue;
        for (size_t child; (child = 2 * at + 1) < size; at = child) {
            child += child + 1 < size && heap[child + 1] < heap[child];
            if (heap[child] >= weights[r])
                break;
            heap[at] = heap[child];
        }
        heap[at] = weights[r];
    }
    return 0;
}

static int test_tail(const struct vr_set *set, const char **objection, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t size = tail_size(set->draws), count = size * set->draws->folds.cells;
    const double *largest =
        vr_sum_cells(set->draws, &set->needs, size, add_largest, set->self, &local);
    uint64_t *items = VR_NEW(&local, uint64_t, 2 * count);
    double index = 0;

    if (largest == NULL || items == NULL)
        return -1;

    struct vr_order order = vr_sort(largest, count, items, items + count);
    for (size_t rank = count - size + 1; rank < count; rank++)
        index +=
            log(vr_value_of(&order, rank) / vr_value_of(&order, count - size)) / (double)(size - 1);
    if (!(index < HEAVIEST_TAIL))
        *objection = "the density is too far from normal, or lp__ is not that of just the state";
    return 0;
}

static int test_means(const struct vr_set *set, const char **objection, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_mean_test *tests = vr_test_controls(set, set->draws, &local);

    if (tests == NULL)
        return -1;
    if (vr_excess(&tests[vr_worst_test(tests, set->count, VR_WARNING_LEVEL)], VR_WARNING_LEVEL,
                  set->count) > 1)
        *objection = "its controls do not average to zero, so lp__ may not be the log density of "
                     "just the state, on that scale, or the chain may not have mixed";
    return 0;
}

struct cuts {
    const struct vr_ratio *ratio;
    const double *at;
    size_t count;
};

static void mark_beyond(const void *job, const struct vr_rows *rows)
{
    const struct cuts *cuts = job;
    const double *squares = vr_ratio_squares(cuts->ratio, rows);

    for (size_t i = 0; i < cuts->count; i++)
        for (size_t r = 0; r < rows->count; r++)
            vr_scratch(rows, cuts->ratio->frame.dim + 1 + i)[r] = squares[r] >= cuts->at[i];
}

/* A count of n independent events is known to 1 part in sqrt(n); so the error gives the count. */
int vr_ratio_count_beyond(const struct vr_set *set, const double *cuts, size_t count,
                          double *beyond, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_draws *draws = set->draws;
    struct cuts job = {.ratio = set->self, .at = cuts, .count = count};
    struct vr_needs needs = {.columns = draws->roles.state,
                             .scratch = draws->roles.state.count + 1 + count};
    struct vr_statistics statistics = {
        .count = count, .needs = &needs, .job = &job, .prepare = mark_beyond};
    const struct vr_mean_test *shares = vr_test_means(draws, &statistics, &local);

    for (size_t i = 0; shares != NULL && i < count; i++)
        beyond[i] = shares[i].error > 0
                        ? (1 - shares[i].mean) * pow(shares[i].mean / shares[i].error, 2)
                        : 0;
    return shares == NULL ? -1 : 0;
}

int vr_ratio_guard(const struct vr_set *set, bool choosing, const char **objection,
                   struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct directions directions = {.ratio = set->self};

    *objection = NULL;
    if (list_directions(&directions, &local) != 0 ||
        test_bounds(set, &directions, objection, scope) != 0 ||
        (*objection == NULL && test_reach(set, &directions, choosing, objection, scope) != 0) ||
        (*objection == NULL && test_tail(set, objection, scope) != 0))
        return -1;
    return *objection == NULL ? test_means(set, objection, scope) : 0;
}
