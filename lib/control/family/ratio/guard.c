/*
 * The ellipsoid must lie where the density has mass. If it passes a bound or enters a light tail,
 * the chain never sees the huge ratios that balance the mean, and the answer is wrong with a small
 * error. These tests look for that.
 */
#include "control/family/ratio/guard.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <math.h>

#include "control/check/directions.h"
#include "control/check/zero_mean.h"
#include "control/data/support.h"
#include "control/family/ratio/weights.h"
#include "stats/order.h"

enum { SLICES = 32 };

static const double HEAVIEST_TAIL = 0.35; /* Hill's index; from 0.5 the variance is infinite */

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
static int test_reach(const struct vr_set *set, const struct vr_directions *directions,
                      bool choosing, const char **objection, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_ratio *ratio = set->self;
    const struct vr_draws *draws = set->draws;
    size_t dim = ratio->frame.dim, count = directions->along.columns;
    const double *extremes = vr_directions_extremes(directions, draws, &local);

    for (size_t e = 0; extremes != NULL && e < 2 * count && *objection == NULL; e++) {
        size_t c = e / 2, coordinate = directions->coordinate[c];
        double mean, sd;
        double limit = choosing && c < dim ? 1 : 2 + log(2 * (double)(c < dim ? dim : count));
        double ess = (double)draws->table->rows / draws->state_survey[coordinate].time;

        project(vr_reference_of(ratio, VR_NONE), vr_column(directions->along, c), dim, &mean, &sd);

        double from = (extremes[e] - (e % 2 == 0 ? -mean : mean)) / sd;
        if (gsl_cdf_ugaussian_Q(from) * ess > limit / 2 &&
            mass_beyond(from, ratio->cut, (double)dim) * ess > limit)
            *objection = vr_format(
                scope, "the density ends too soon along %s%s, at a bound or in a light tail",
                c < dim ? "" : "a combination with ", vr_state_name(draws, coordinate));
    }
    return extremes == NULL ? -1 : 0;
}

static int test_bounds(const struct vr_set *set, const struct vr_directions *directions,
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
    const struct vr_ratio *ratio = set->self;
    struct vr_directions directions;

    *objection = NULL;
    if (vr_directions_list(&directions, &ratio->frame, &local) != 0 ||
        test_bounds(set, &directions, objection, scope) != 0 ||
        (*objection == NULL && test_reach(set, &directions, choosing, objection, scope) != 0) ||
        (*objection == NULL && test_tail(set, objection, scope) != 0))
        return -1;
    return *objection == NULL ? test_means(set, objection, scope) : 0;
}
