#include "control/data/blocks.h"

#include <math.h>

#include "base/number.h"
#include "base/pipeline.h"

size_t vr_need(struct vr_needs *needs, const size_t *columns, size_t count, struct vr_scope *scope)
{
    size_t first = needs->columns.count;

    for (size_t j = 0; j < count; j++)
        vr_columns_add(&needs->columns, columns[j], scope);
    return first;
}

size_t vr_need_integrands(struct vr_needs *needs, const struct vr_draws *draws,
                          struct vr_scope *scope)
{
    size_t first = needs->columns.count;

    for (size_t i = 0; i < draws->integrands.count; i++)
        vr_columns_add(&needs->columns, draws->integrands.items[i].column, scope);
    needs->unchecked += draws->integrands.count;
    return first;
}

void vr_fill(size_t count, double value, double *values)
{
    for (size_t i = 0; i < count; i++)
        values[i] = value;
}

struct vr_rows vr_rows_from(const struct vr_rows *rows, size_t earlier, size_t count)
{
    struct vr_rows moved = *rows;

    moved.first -= earlier;
    moved.position -= earlier;
    moved.before -= earlier;
    moved.inputs -= earlier;
    moved.scratch -= earlier;
    moved.weights = rows->weights != NULL ? rows->weights - earlier : NULL;
    moved.count = count;
    return moved;
}

int vr_rows_start(struct vr_rows *rows, const struct vr_draws *draws, const struct vr_needs *needs,
                  size_t capacity, struct vr_scope *scope)
{
    size_t inputs = needs->columns.count;
    size_t ahead = vr_min(vr_block_rows((inputs + needs->scratch) / 4), draws->table->rows);
    size_t stride = needs->before + vr_max(capacity, ahead) + needs->after;
    double *room = VR_NEW(scope, double, (stride * (1 + inputs + needs->scratch)));

    if (room == NULL)
        return -1;
    *rows = (struct vr_rows){
        .stride = stride,
        .scratch = room + (1 + inputs) * stride + needs->before,
        .draws = draws,
        .needs = needs,
        .capacity = capacity,
        .held = room,
    };
    return 0;
}

/* Have the block and its margins in hand, and as many rows after it, up to `end`, as there is room
 * for. */
static int hold(struct vr_rows *rows, size_t end, struct vr_scope *scope)
{
    const struct vr_draws *draws = rows->draws;
    const struct vr_columns *columns = &rows->needs->columns;
    size_t first = rows->first - rows->before;

    if (first >= rows->held_first && rows->first + rows->count + rows->after <= rows->held_end)
        return 0;

    struct vr_block block = {
        .values = rows->held + rows->stride,
        .rows = vr_min(rows->stride, vr_min(end + rows->needs->after, draws->table->rows) - first),
        .stride = rows->stride,
    };
    rows->held_first = first;
    rows->held_end = first + block.rows;
    if (vr_table_read_block(draws->table, columns->at, columns->count, first, &block, scope) != 0)
        return -1;
    if (draws->roles.weight == VR_NONE)
        return 0;
    return vr_table_read(draws->table, draws->roles.weight, first, block.rows, rows->held, scope);
}

static int check_finite(const struct vr_rows *rows, size_t input, struct vr_scope *scope)
{
    const struct vr_table *table = rows->draws->table;
    const double *values = vr_input(rows, input);

    if (isfinite(vr_dot(rows->count, values, values)))
        return 0;
    for (size_t r = 0; r < rows->count; r++)
        if (!isfinite(values[r]))
            return vr_fail(
                scope,
                "%s: %s is %s, and the controls need it; mend the row, or cut the chain there",
                vr_table_place(table, rows->first + r, scope),
                vr_derived_title(vr_table_name(table, rows->needs->columns.at[input]), scope),
                vr_is_missing(values[r]) ? "missing" : "not finite");
    return 0;
}

int vr_rows_load(struct vr_rows *rows, size_t first, size_t end, struct vr_scope *scope)
{
    const struct vr_draws *draws = rows->draws;
    const struct vr_needs *needs = rows->needs;
    size_t index = vr_table_chain_at(draws->table, first);
    const struct vr_chain *chain = &draws->table->chains[index];
    size_t folded = draws->firsts != NULL ? draws->firsts[index] + first - chain->first : first;
    size_t cell = vr_cell_at(&draws->folds, folded), chain_end = chain->first + chain->rows;

    rows->first = first;
    rows->count = vr_min(vr_min(end, chain_end) - first,
                         vr_min(rows->capacity, draws->folds.bounds[cell + 1] - folded));
    rows->position = first - chain->first;
    rows->before = vr_min(needs->before, rows->position);
    rows->after = vr_min(needs->after, chain_end - first - rows->count);
    rows->cell = draws->folds.held_out ? cell : VR_NONE;
    if (hold(rows, end, scope) != 0)
        return -1;
    rows->weights = draws->roles.weight != VR_NONE ? rows->held + (first - rows->held_first) : NULL;
    rows->inputs = rows->held + rows->stride + (first - rows->held_first);
    for (size_t j = 0; j + needs->unchecked < needs->columns.count; j++)
        if (check_finite(rows, j, scope) != 0)
            return -1;
    return 0;
}

struct summing {
    const struct vr_draws *draws;
    const struct vr_needs *needs;
    vr_visit *visit;
    const void *job;
    double *sums;
    size_t size;
};

static int start_rows(struct vr_task *task)
{
    const struct summing *summing = task->job;
    size_t width = summing->needs->columns.count + summing->needs->scratch;

    return vr_rows_start(task->worker, summing->draws, summing->needs,
                         vr_min(vr_block_rows(width), 1000), task->scope);
}

static int sum_cell(struct vr_task *task)
{
    const struct summing *summing = task->job;
    const size_t *bounds = summing->draws->folds.bounds + task->index;
    struct vr_rows *rows = task->worker;

    for (size_t first = bounds[0]; first < bounds[1]; first += rows->count)
        if (vr_rows_load(rows, first, bounds[1], task->scope) != 0 ||
            summing->visit(summing->job, rows, summing->sums + task->index * summing->size,
                           task->scope) != 0)
            return -1;
    return 0;
}

double *vr_sum_cells(const struct vr_draws *draws, const struct vr_needs *needs, size_t size,
                     vr_visit *visit, const void *job, struct vr_scope *scope)
{
    static const struct vr_pipeline pipeline = {
        .worker_size = sizeof(struct vr_rows), .start = start_rows, .work = sum_cell};
    struct summing summing = {
        .draws = draws,
        .needs = needs,
        .visit = visit,
        .job = job,
        .sums = VR_NEW(scope, double, (draws->folds.cells * size)),
        .size = size,
    };

    if (vr_check_memory(scope) != 0 ||
        vr_pipeline_run(&pipeline, &summing, draws->folds.cells, scope) != 0)
        return NULL;
    return summing.sums;
}

void vr_sum_without(const double *cells, size_t count, size_t size, size_t left_out, double *total)
{
    vr_fill(size, 0, total);
    for (size_t k = 0; k < count; k++)
        if (k != left_out)
            vr_add_scaled(size, 1, cells + k * size, total);
}
