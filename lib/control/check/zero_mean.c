#include "control/check/zero_mean.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

#include "stats/series.h"

enum { BATCHES = 400, SHORTEST_BATCH = 4 };

struct testing {
    const struct vr_statistics *statistics;
    const struct vr_folds *folds;
    size_t per_cell; /* batches */
};

static size_t batch_end(const struct testing *testing, size_t cell, size_t batch)
{
    const size_t *bounds = testing->folds->bounds + cell;

    return bounds[0] + (batch + 1) * (bounds[1] - bounds[0]) / testing->per_cell;
}

/* A cell's sums are, for each batch, its weight and its statistics; then room for one more. */
static int add_block(const void *job, const struct vr_rows *rows, double *sums,
                     struct vr_scope *scope)
{
    const struct testing *testing = job;
    const struct vr_statistics *statistics = testing->statistics;
    size_t width = statistics->count + 1, cell = vr_cell_at(testing->folds, rows->first), batch = 0;
    double *piece = sums + testing->per_cell * width;

    (void)scope;
    if (statistics->prepare != NULL)
        statistics->prepare(statistics->job, rows);
    for (size_t r = 0, count; r < rows->count; r += count) {
        while (batch_end(testing, cell, batch) <= rows->first + r)
            batch++;
        count = vr_min(rows->count - r, batch_end(testing, cell, batch) - rows->first - r);
        piece[0] = rows->weights != NULL ? vr_sum(count, rows->weights + r) : (double)count;
        if (statistics->sum != NULL)
            statistics->sum(statistics->job, rows, r, count, piece + 1);
        for (size_t i = 0; statistics->sum == NULL && i < statistics->count; i++)
            piece[1 + i] = vr_weighted_sum(
                vr_scratch(rows, statistics->needs->scratch - statistics->count + i), rows->weights,
                r, count);
        vr_add_scaled(width, 1, piece, sums + batch * width);
    }
    return 0;
}

struct vr_mean_test *vr_test_means(const struct vr_draws *draws,
                                   const struct vr_statistics *statistics, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t cells = draws->folds.cells, width = statistics->count + 1;
    size_t per_cell = vr_max(1, vr_min(BATCHES, draws->table->rows / SHORTEST_BATCH) / cells);
    size_t count = cells * per_cell, size = (per_cell + 1) * width;
    struct testing testing = {
        .statistics = statistics, .folds = &draws->folds, .per_cell = per_cell};
    struct vr_mean_test *tests = VR_NEW(scope, struct vr_mean_test, statistics->count);
    double *means = VR_NEW(&local, double, 3 * count), *weights = means + count,
           *work = weights + count;
    const double *sums = vr_sum_cells(draws, statistics->needs, size, add_block, &testing, &local);
    struct vr_series series = {.values = means, .count = count, .lengths = &count, .chains = 1};

    for (size_t i = 0; sums != NULL && i < statistics->count; i++) {
        double ess;

        for (size_t b = 0; b < count; b++) {
            const double *batch = sums + b / per_cell * size + b % per_cell * width;

            weights[b] = batch[0];
            means[b] = batch[0] > 0 ? batch[1 + i] / batch[0] : 0;
        }
        tests[i].mean = vr_mean(means, weights, count);
        tests[i].error =
            fmax(0, vr_mean_error(&series, weights, tests[i].mean, work, &ess, &local));
        tests[i].freedom = fmax(3, ess / 4);
    }
    return sums == NULL ? NULL : tests;
}

static void evaluate_controls(const void *job, const struct vr_rows *rows)
{
    const struct vr_set *set = job;

    set->evaluate(set, rows, vr_block_of(rows, vr_scratch(rows, set->needs.scratch), set->count));
}

struct vr_mean_test *vr_test_controls(const struct vr_set *set, const struct vr_draws *draws,
                                      struct vr_scope *scope)
{
    struct vr_needs needs = set->needs;
    struct vr_statistics statistics = {
        .count = set->count, .needs = &needs, .job = set, .prepare = evaluate_controls};

    needs.scratch += set->count;
    return vr_test_means(draws, &statistics, scope);
}

double vr_excess(const struct vr_mean_test *test, double level, size_t tests)
{
    if (test->mean == 0)
        return 0;
    return fabs(test->mean) /
           (test->error * gsl_cdf_tdist_Qinv(level / 2 / (double)tests, test->freedom));
}

size_t vr_worst_test(const struct vr_mean_test *tests, size_t count, double level)
{
    size_t worst = 0;
    double greatest = 0;

    for (size_t i = 0; i < count; i++) {
        /* The quantile is slow to find, and is never under 3. */
        double excess = fabs(tests[i].mean) > 3 * greatest * tests[i].error
                            ? vr_excess(&tests[i], level, count)
                            : 0;

        worst = excess > greatest ? i : worst;
        greatest = fmax(greatest, excess);
    }
    return worst;
}
