#include "fit/sums/gather.h"

#include <math.h>

#include "base/pipeline.h"
#include "fit/sums/windows.h"

/* The end of the rows from `first` that lie in one chain and one cell. */
static size_t run_end(const struct vr_draws *draws, size_t cell, size_t first)
{
    const struct vr_chain *chain = &draws->table->chains[vr_table_chain_at(draws->table, first)];

    return vr_min(chain->first + chain->rows, draws->folds.bounds[cell + 1]);
}

static int lay_out_batches(struct vr_sums *sums, const struct vr_draws *draws,
                           struct vr_scope *scope)
{
    struct vr_batches *batches = &sums->batches;
    size_t count = 0;

    batches->length = vr_divide_up(draws->table->rows, sums->batch_limit);
    batches->cell_first = VR_NEW(scope, size_t, sums->cell_count + 1);
    for (size_t k = 0; batches->cell_first != NULL && k < sums->cell_count; k++) {
        for (size_t first = draws->folds.bounds[k]; first < draws->folds.bounds[k + 1];
             first = vr_min(first + batches->length, run_end(draws, k, first))) {
            if (VR_RESERVE(scope, batches->chain, count + 1) != 0)
                return -1;
            batches->chain[count++] = vr_table_chain_at(draws->table, first);
        }
        batches->cell_first[k + 1] = count;
    }
    batches->sums = vr_dense(VR_NEW(scope, double, count * sums->columns), count, sums->columns);
    return vr_check_memory(scope);
}

struct gathering {
    struct vr_sums *sums;
    const struct vr_draws *draws;
};

struct gatherer {
    struct vr_evaluator evaluator;
    struct vr_matrix extra; /* a 1 and the potentials, or their slopes */
    double *roots;          /* of the weights */
    double *own;            /* an integrand's own controls, and itself */
};

static int start_gatherer(struct vr_task *task)
{
    const struct gathering *gathering = task->job;
    struct gatherer *gatherer = task->worker;
    size_t columns =
        vr_sums_want(gathering->sums, VR_INSTRUMENTS) ? 1 + gathering->sums->controls : 0;

    if (vr_evaluator_start(&gatherer->evaluator, gathering->sums->mix, gathering->draws,
                           task->scope) != 0)
        return -1;

    size_t stride = gatherer->evaluator.all.stride;
    gatherer->extra = vr_view(VR_NEW(task->scope, double, (stride * columns)), 0, columns, stride);
    gatherer->roots = VR_NEW(task->scope, double, stride);
    gatherer->own = VR_NEW(task->scope, double, (stride * (gathering->sums->mix->most_own + 1)));
    return 0;
}

static void weigh(const struct gatherer *gatherer, struct vr_matrix matrix)
{
    for (size_t j = 0; gatherer->evaluator.block.weights != NULL && j < matrix.columns; j++)
        vr_multiply_each(matrix.rows, gatherer->roots, vr_column(matrix, j), vr_column(matrix, j));
}

/* The potentials, or with a coordinate their slopes along it. */
static struct vr_matrix fill_extra(struct gatherer *gatherer, size_t coordinate)
{
    const struct vr_evaluator *evaluator = &gatherer->evaluator;

    gatherer->extra.rows = evaluator->all.rows;
    vr_fill(gatherer->extra.rows, 1, gatherer->extra.values);
    for (size_t s = 0, column = 1; s < evaluator->mix->set_count;
         column += evaluator->mix->sets[s++]->count) {
        const struct vr_set *set = evaluator->mix->sets[s];
        struct vr_matrix own = vr_columns_of(gatherer->extra, column, set->count);

        if (coordinate == VR_NONE)
            set->potentials(set, &evaluator->rows[s], own);
        else
            set->slopes(set, &evaluator->rows[s], coordinate, own);
    }
    weigh(gatherer, gatherer->extra);
    return gatherer->extra;
}

static void add_totals(const struct vr_sums *sums, const struct vr_evaluator *evaluator,
                       double *totals)
{
    const struct vr_set *sparse = vr_mix_sparse(sums->mix);
    const double *weights = evaluator->block.weights;
    size_t rows = evaluator->all.rows;

    totals[0] += vr_weighted_sum(evaluator->all.values, weights, 0, rows);
    for (size_t j = 0; sparse == NULL && j < sums->controls; j++)
        totals[1 + j] += vr_weighted_sum(vr_column(evaluator->h, j), weights, 0, rows);
    for (size_t r = 0; sparse != NULL && r < rows; r++)
        for (size_t j = 0, first = sparse->locate(sparse, evaluator->rows, r); j < sparse->width;
             j++)
            totals[1 + first + j] += vr_weighted_sum(vr_column(evaluator->h, j), weights, r, 1);
    for (size_t i = 0; i < sums->integrands; i++)
        totals[1 + sums->controls + i] +=
            vr_weighted_sum(vr_column(evaluator->f, i), weights, 0, rows);
}

/* The block starts `offset` rows into a run whose first batch is `batch`. */
static void add_batches(const struct vr_batches *batches, const struct vr_evaluator *evaluator,
                        size_t batch, size_t offset)
{
    size_t rows = evaluator->all.rows, length = batches->length;

    for (size_t j = 0; j < evaluator->all.columns; j++) {
        double *sum = vr_column(batches->sums, j) + batch + offset / length;

        for (size_t r = 0, count = length - offset % length; r < rows; r += count, count = length)
            *sum++ += vr_weighted_sum(vr_column(evaluator->all, j), evaluator->block.weights, r,
                                      vr_min(count, rows - r));
    }
}

static void centre_integrands(const struct gathering *gathering, struct vr_matrix f)
{
    for (size_t i = 0; i < f.columns; i++) {
        double *values = vr_column(f, i), centre = gathering->sums->centres[i];

        if (vr_is_adjustable(gathering->draws, i))
            for (size_t r = 0; r < f.rows; r++)
                values[r] -= centre;
        else
            vr_fill(f.rows, 0, values);
    }
}

static void add_own_products(const struct vr_sums *sums, const struct gatherer *gatherer,
                             double *cell)
{
    const struct vr_evaluator *evaluator = &gatherer->evaluator;

    for (size_t i = 0; i < sums->integrands; i++) {
        const struct vr_columns *own = &sums->own[i];
        struct vr_matrix together = vr_dense(gatherer->own, evaluator->f.rows, own->count + 1);

        for (size_t a = 0; a <= own->count; a++)
            memcpy(vr_column(together, a),
                   a < own->count ? vr_column(evaluator->h, own->at[a])
                                  : vr_column(evaluator->f, i),
                   together.rows * sizeof(double));
        vr_add_gram(1, together, vr_own_products(sums, cell, i));
    }
}

static void add_block(const struct vr_sums *sums, struct gatherer *gatherer, double *cell)
{
    const struct vr_evaluator *evaluator = &gatherer->evaluator;
    const double *weights = evaluator->block.weights;
    size_t m = sums->controls;

    /* The products hold the totals already, in their first column. */
    if (!vr_sums_want(sums, VR_PRODUCTS))
        add_totals(sums, evaluator, cell);
    if (vr_sums_want(sums, VR_TALLY))
        sums->mix->sets[0]->own_fit->tally(sums->mix->sets[0], evaluator->rows, evaluator->h,
                                           cell + sums->offsets[VR_TALLY]);
    for (size_t r = 0; weights != NULL && r < evaluator->all.rows; r++)
        gatherer->roots[r] = sqrt(weights[r]);
    weigh(gatherer, evaluator->all);
    if (vr_sums_want(sums, VR_PRODUCTS))
        vr_add_products(sums, 1, evaluator->all, cell + sums->offsets[VR_PRODUCTS]);
    if (vr_sums_want(sums, VR_OWN_PRODUCTS))
        add_own_products(sums, gatherer, cell);
    if (vr_sums_want(sums, VR_INSTRUMENTS))
        vr_multiply(1, vr_transposed(fill_extra(gatherer, VR_NONE)), evaluator->all, 1,
                    vr_dense(cell + sums->offsets[VR_INSTRUMENTS], 1 + m, sums->columns));
    for (size_t j = 0; vr_sums_want(sums, VR_SLOPES) && j < evaluator->draws->roles.state.count;
         j++)
        vr_add_gram(1, vr_columns_of(fill_extra(gatherer, j), 1, m),
                    vr_dense(cell + sums->offsets[VR_SLOPES], m, m));
}

static int gather_cell(struct vr_task *task)
{
    const struct gathering *gathering = task->job;
    const struct vr_sums *sums = gathering->sums;
    const struct vr_batches *batches = &sums->batches;
    const size_t *bounds = gathering->draws->folds.bounds + task->index;
    struct vr_evaluator *evaluator = &((struct gatherer *)task->worker)->evaluator;
    double *cell = sums->cells + task->index * sums->size;
    size_t batch = sums->batch_limit > 0 ? batches->cell_first[task->index] : 0;

    for (size_t start = bounds[0], end; start < bounds[1]; start = end) {
        end = run_end(gathering->draws, task->index, start);
        for (size_t first = start; first < end; first += evaluator->all.rows) {
            if (vr_evaluator_load(evaluator, first, end, task->scope) != 0)
                return -1;
            centre_integrands(gathering, evaluator->f);
            if (sums->batch_limit > 0)
                add_batches(batches, evaluator, batch, first - start);
            add_block(sums, task->worker, cell);
        }
        batch += sums->batch_limit > 0 ? vr_divide_up(end - start, batches->length) : 0;
    }
    if (vr_sums_want(sums, VR_PRODUCTS))
        memcpy(cell, cell + sums->offsets[VR_PRODUCTS], sums->columns * sizeof *cell);
    if (!isfinite(vr_sum(sums->offsets[VR_TALLY], cell)))
        return vr_unsuited(task->scope,
                           "the controls overflow in rows %zu to %zu; look there for wild values, "
                           "or give %s",
                           bounds[0] + 1, bounds[1], vr_mix_smaller(sums->mix));
    return 0;
}

int vr_sums_gather(struct vr_sums *sums, const struct vr_draws *draws, struct vr_scope *scope)
{
    static const struct vr_pipeline pipeline = {
        .title = "fitting",
        .worker_size = sizeof(struct gatherer),
        .start = start_gatherer,
        .work = gather_cell,
    };
    struct gathering gathering = {.sums = sums, .draws = draws};

    if (vr_sums_lay_out(sums, scope) != 0 ||
        (sums->batch_limit > 0 && lay_out_batches(sums, draws, scope) != 0) ||
        vr_pipeline_run(&pipeline, &gathering, sums->cell_count, scope) != 0)
        return -1;
    return vr_sums_want(sums, VR_WINDOWS) ? vr_sums_add_windows(sums, draws, scope) : 0;
}
