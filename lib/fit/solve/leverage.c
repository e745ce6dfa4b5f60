#include "fit/solve/leverage.h"

#include <math.h>

#include "base/pipeline.h"
#include "fit/sums/gather.h"

struct projection {
    const struct vr_mix *mix;
    struct vr_draws draws; /* with no integrands */
    double *totals;        /* of the weights, and then the means of the controls */
    double *solved;        /* C^-1 or C^-1 (the means), where C is the controls' covariance */
};

static int project(struct projection *projection, const struct vr_mix *mix,
                   const struct vr_draws *draws, bool invert, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t m = vr_mix_common(mix), dense = vr_mix_sparse(mix) == NULL ? m : 0,
           columns = invert ? dense : 1;
    struct vr_sums sums = {.mix = mix,
                           .cell_count = draws->folds.cells,
                           .parts = dense > 0 ? VR_PART(VR_PRODUCTS) : 0};

    *projection = (struct projection){.mix = mix, .draws = *draws};
    projection->draws.integrands.count = 0;
    if (vr_sums_gather(&sums, &projection->draws, &local) != 0)
        return -1;

    size_t *controls = VR_NEW(&local, size_t, dense);
    struct vr_system system = {
        .controls = controls, .count = dense, .matrix = VR_NEW(&local, double, (dense * dense))};
    projection->totals = VR_NEW(scope, double, sums.size);
    projection->solved = VR_NEW(scope, double, (dense * columns));
    if (vr_check_memory(scope) != 0)
        return -1;
    vr_sum_without(sums.cells, sums.cell_count, sums.size, VR_NONE, projection->totals);
    for (size_t j = 0; j < dense; j++)
        controls[j] = j;
    vr_criterion_variance.build(&sums, projection->totals, &system, scope);
    for (size_t j = 0; j < m; j++)
        projection->totals[1 + j] /= projection->totals[0];
    for (size_t j = 0; j < dense; j++)
        projection->solved[invert ? j * (m + 1) : j] = invert ? 1 : projection->totals[1 + j];
    return vr_solve_gram(system.matrix, dense, projection->solved, columns, NULL, scope);
}

/* The share of the weight in the stratum of a row. */
static double share_of(const struct projection *projection, const struct vr_evaluator *evaluator,
                       size_t row)
{
    const struct vr_set *set = projection->mix->sets[0];

    return projection->totals[1 + set->locate(set, evaluator->rows, row)];
}

static void centre_controls(const struct projection *projection, struct vr_matrix h)
{
    for (size_t j = 0; j < h.columns; j++)
        for (size_t r = 0; r < h.rows; r++)
            vr_column(h, j)[r] -= projection->totals[1 + j];
}

struct scanning {
    struct projection projection;
    double *largest; /* in each cell, times n */
};

static int scan_cell(struct vr_task *task)
{
    VR_LOCAL(local, task->scope);
    const struct scanning *scanning = task->job;
    const struct projection *projection = &scanning->projection;
    const size_t *bounds = projection->draws.folds.bounds + task->index;
    bool sparse = vr_mix_sparse(projection->mix) != NULL;
    size_t m = sparse ? 0 : vr_mix_common(projection->mix);
    struct vr_evaluator evaluator;

    if (vr_evaluator_start(&evaluator, projection->mix, &projection->draws, &local) != 0)
        return -1;

    double *product = VR_NEW(&local, double, (evaluator.all.stride * m));
    for (size_t first = bounds[0]; product != NULL && first < bounds[1];
         first += evaluator.all.rows) {
        if (vr_evaluator_load(&evaluator, first, bounds[1], &local) != 0)
            return -1;

        struct vr_matrix h = vr_columns_of(evaluator.h, 0, m),
                         solved = vr_view(product, h.rows, m, h.stride);
        centre_controls(projection, h);
        vr_multiply(1, h, vr_dense(projection->solved, m, m), 0, solved);
        for (size_t r = 0; r < h.rows; r++) {
            double leverage = sparse ? 1 / share_of(projection, &evaluator, r) : 1;

            for (size_t j = 0; j < m; j++)
                leverage += vr_column(h, j)[r] * vr_column(solved, j)[r];
            scanning->largest[task->index] = fmax(scanning->largest[task->index], leverage);
        }
    }
    return vr_check_memory(&local);
}

int vr_report_leverage(struct vr_fitting *fitting, const struct vr_mix *mix,
                       const struct vr_method *method)
{
    static const struct vr_pipeline pipeline = {.work = scan_cell};
    VR_LOCAL(local, fitting->scope);
    struct vr_draws *draws = fitting->draws;
    struct scanning scanning = {.largest = VR_NEW(&local, double, draws->folds.cells)};
    double rows = (double)draws->table->rows, count = (double)mix->count, largest = 0;

    if (!mix->sets[0]->family->integrates || mix->reserve > 0 || method->path.penalty != NULL ||
        draws->roles.weight != VR_NONE || !vr_rows_are_independent(fitting))
        return 0;
    if (project(&scanning.projection, mix, draws, true, &local) != 0 ||
        vr_pipeline_run(&pipeline, &scanning, draws->folds.cells, &local) != 0)
        return -1;
    for (size_t k = 0; k < draws->folds.cells; k++)
        largest = fmax(largest, scanning.largest[k] / rows);

    bool high = largest > 0.25 && largest > 5 * count / rows;
    vr_remark(draws, high ? "warning" : "note",
              "the largest leverage is %.3g, against a mean of %.3g%s", largest,
              (count + (vr_mix_sparse(mix) == NULL)) / rows,
              high ? ": single rows sway the fit, so the error may be too small; use fewer "
                     "controls or more rows"
                   : "");
    if (count * count > rows)
        vr_remark(draws, "warning",
                  "%.0f controls are more than the square root of the %.0f rows, which is as far "
                  "as the theory of the interval goes; use fewer controls or more rows",
                  count, rows);
    return 0;
}

int vr_add_integration_weights(const struct vr_mix *mix, const struct vr_draws *draws,
                               struct vr_table *table, const char *name)
{
    VR_LOCAL(local, table->scope);
    const struct vr_set *sparse = vr_mix_sparse(mix);
    struct projection projection;
    struct vr_evaluator evaluator;
    struct vr_mix common = *mix; /* one set of weights cannot be tailored to each integrand */

    vr_mix_reserve(&common);
    if (sparse != NULL && !sparse->family->integrates)
        return vr_fail(
            &local, "%s is not fitted by least squares, so it has no weights; leave out --weights",
            sparse->label);
    if (project(&projection, &common, draws, false, &local) != 0 ||
        vr_evaluator_start(&evaluator, &common, &projection.draws, &local) != 0 ||
        vr_table_add_column(table, name) != 0)
        return -1;
    for (size_t first = 0; first < table->rows; first += evaluator.all.rows) {
        if (vr_evaluator_load(&evaluator, first, table->rows, &local) != 0)
            return -1;

        struct vr_matrix weights = vr_columns_of(evaluator.all, 0, 1); /* it starts as ones */
        if (sparse == NULL) {
            centre_controls(&projection, evaluator.h);
            vr_evaluator_subtract(&evaluator, projection.solved, weights);
        }
        for (size_t r = 0; r < weights.rows; r++) {
            double prior = evaluator.block.weights != NULL ? evaluator.block.weights[r] : 1;

            weights.values[r] *= prior / projection.totals[0];
            if (sparse != NULL && prior > 0)
                weights.values[r] /= (double)mix->count * share_of(&projection, &evaluator, r);
        }
        if (vr_table_fill(table, table->width - 1, weights.values, weights.rows) != 0)
            return -1;
    }
    return 0;
}
