#include "fit/statistic/store.h"

#include "base/pipeline.h"

/* Give a place to some columns, unless they have one. */
static void reserve(size_t *place, size_t count, size_t *width)
{
    if (*place != VR_NONE)
        return;
    *place = *width;
    *width += count;
}

/* Returns the width. The weights, if there are any, come first. */
static size_t lay_out(const struct vr_store *store, const struct vr_statistic_fits *fits)
{
    struct vr_stored *stored = store->integrands;
    size_t width = store->draws.roles.weight != VR_NONE;

    for (size_t i = 0; i < store->draws.integrands.count; i++)
        stored[i] = (struct vr_stored){VR_NONE, VR_NONE, VR_NONE};
    for (size_t v = 0; v < fits->count; v++) {
        const struct vr_variable_fit *variable = &fits->variables[v];

        reserve(&stored[variable->integrand].values, 1, &width);
        reserve(&stored[variable->integrand].mean, 1, &width);
        if (vr_proxy_exists(&variable->proxy))
            reserve(&stored[variable->integrand].field, VR_FIELD_COLUMNS, &width);
        for (size_t i = 0; i < variable->partner_count; i++)
            reserve(&stored[variable->partners[i]].mean, 1, &width);
        for (size_t s = 0; s < variable->count; s++)
            reserve(&stored[variable->statistics[s].subject].values, 1, &width);
    }
    return width;
}

struct filling {
    const struct vr_store *store;
    const struct vr_statistic_fits *fits;
    const struct vr_coefficients *coefficients;
    const struct vr_draws *draws;
    size_t block_rows;
};

struct filler {
    struct vr_reuser reuser;
    struct vr_block block;
};

static int start_filler(struct vr_task *task)
{
    const struct filling *filling = task->job;
    struct filler *filler = task->worker;

    filler->block.stride = filling->block_rows;
    filler->block.values =
        VR_NEW(task->scope, double, filling->block_rows * filling->store->draws.table->width);
    return vr_reuser_start(&filler->reuser, filling->coefficients, filling->fits, filling->draws,
                           task->scope);
}

static void keep_block(const struct filling *filling, struct vr_reuser *reuser,
                       struct vr_matrix out)
{
    const struct vr_stored *stored = filling->store->integrands;
    size_t bytes = out.rows * sizeof(double);

    if (reuser->evaluator.block.weights != NULL)
        memcpy(out.values, reuser->evaluator.block.weights, bytes);
    for (size_t i = 0; i < reuser->means.columns; i++) {
        if (stored[i].values != VR_NONE)
            memcpy(vr_column(out, stored[i].values), vr_plain_values(reuser, i), bytes);
        if (stored[i].mean != VR_NONE)
            memcpy(vr_column(out, stored[i].mean), vr_column(reuser->means, i), bytes);
    }
    for (size_t v = 0; v < filling->fits->count; v++) {
        const struct vr_variable_fit *variable = &filling->fits->variables[v];

        if (vr_proxy_exists(&variable->proxy))
            vr_reuse_field(reuser, variable,
                           vr_columns_of(out, stored[variable->integrand].field, VR_FIELD_COLUMNS));
    }
}

static int fill_rows(struct vr_task *task)
{
    const struct filling *filling = task->job;
    struct filler *filler = task->worker;
    struct vr_block *block = &filler->block;
    size_t first = task->index * block->stride;

    block->rows = vr_min(block->stride, filling->draws->table->rows - first);
    for (size_t done = 0; done < block->rows; done += filler->reuser.means.rows) {
        if (vr_reuser_load(&filler->reuser, first + done, first + block->rows, task->scope) != 0)
            return -1;
        keep_block(filling, &filler->reuser,
                   vr_view(block->values + done, filler->reuser.means.rows, 0, block->stride));
    }
    return 0;
}

static int append_rows(struct vr_task *task)
{
    return vr_table_append(((const struct filling *)task->job)->store->draws.table,
                           &((struct filler *)task->worker)->block);
}

int vr_store_fill(struct vr_store *store, const struct vr_statistic_fits *fits,
                  const struct vr_coefficients *coefficients, const struct vr_draws *draws,
                  struct vr_scope *scope)
{
    static const struct vr_pipeline pipeline = {.worker_size = sizeof(struct filler),
                                                .start = start_filler,
                                                .work = fill_rows,
                                                .give = append_rows};
    struct vr_table *table = vr_table_new(vr_spool_new(scope), scope);
    size_t rows = draws->table->rows;

    *store = (struct vr_store){
        .draws = *draws, .integrands = VR_NEW(scope, struct vr_stored, draws->integrands.count)};
    store->draws.table = table;
    store->draws.roles.weight = draws->roles.weight != VR_NONE ? 0 : VR_NONE;
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t j = 0, width = lay_out(store, fits); j < width; j++)
        if (vr_table_add_column(table, vr_format(scope, "%zu", j)) != 0)
            return -1;

    struct filling filling = {store, fits, coefficients, draws,
                              vr_min(vr_block_rows(table->width), rows)};
    if (vr_pipeline_run(&pipeline, &filling, vr_divide_up(rows, filling.block_rows), scope) != 0)
        return -1;
    for (size_t c = 0; c < draws->table->chain_count; c++)
        if (vr_table_add_chain(table, draws->table->chains[c].rows,
                               draws->table->chains[c].origin) != 0)
            return -1;
    return 0;
}
