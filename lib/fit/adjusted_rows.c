#include "fit/adjusted_rows.h"

#include "base/pipeline.h"

struct writing {
    const struct vr_adjusted_rows *rows;
    const struct vr_table *table;
    struct vr_writer *writer;
    size_t next_row;
};

struct adjuster {
    struct vr_reuser reuser;
    struct vr_block block;
    double *room;
    struct vr_text bytes;
    size_t first, chain;
};

static int start_adjuster(struct vr_task *task)
{
    const struct writing *writing = task->job;
    struct adjuster *adjuster = task->worker;
    size_t width = writing->writer->width;

    adjuster->bytes.scope = task->scope;
    adjuster->block.stride = vr_min(vr_block_rows(width), writing->table->rows);
    adjuster->block.values = VR_NEW(task->scope, double, (adjuster->block.stride * width));
    if (vr_reuser_start(&adjuster->reuser, writing->rows->coefficients, writing->rows->series->fits,
                        writing->rows->draws, task->scope) != 0)
        return -1;
    adjuster->room =
        VR_NEW(task->scope, double, (adjuster->reuser.evaluator.block.capacity * VR_SERIES_ROOM));
    return vr_check_memory(task->scope);
}

static int take_rows(struct vr_task *task)
{
    struct writing *writing = task->job;
    struct adjuster *adjuster = task->worker;

    if (writing->next_row == writing->table->rows)
        return 0;
    adjuster->first = writing->next_row;
    adjuster->chain = vr_table_chain_at(writing->table, adjuster->first);

    const struct vr_chain *chain = &writing->table->chains[adjuster->chain];
    adjuster->block.rows =
        vr_min(adjuster->block.stride, chain->first + chain->rows - adjuster->first);
    writing->next_row += adjuster->block.rows;
    return 1;
}

static int adjust_rows(struct vr_task *task)
{
    const struct writing *writing = task->job;
    struct adjuster *adjuster = task->worker;
    struct vr_reuser *reuser = &adjuster->reuser;
    const struct vr_evaluator *evaluator = &reuser->evaluator;
    const struct vr_block *block = &adjuster->block;
    size_t q = writing->rows->shown;

    for (size_t done = 0; done < block->rows; done += evaluator->f.rows) {
        if (vr_reuser_load(reuser, adjuster->first + done, adjuster->first + block->rows,
                           task->scope) != 0)
            return -1;

        size_t bytes = evaluator->f.rows * sizeof(double);
        struct vr_matrix out = vr_view(block->values + done, evaluator->f.rows, q, block->stride);
        for (size_t i = 0; i < q; i++) {
            bool plain = vr_equal(writing->rows->coefficients->outcomes[i].method, VR_NO_METHOD);

            memcpy(vr_column(out, q + i), vr_plain_values(reuser, i), bytes);
            memcpy(vr_column(out, i), plain ? vr_column(out, q + i) : vr_column(evaluator->f, i),
                   bytes);
        }
        vr_statistic_series_fill(writing->rows->series, reuser, adjuster->room, out);
        if (evaluator->block.weights != NULL)
            memcpy(vr_column(out, 2 * q + writing->rows->series->width), evaluator->block.weights,
                   bytes);
    }
    vr_writer_encode(writing->writer, block, writing->rows->first_chain + adjuster->chain + 1,
                     &adjuster->bytes);
    return 0;
}

static int write_rows(struct vr_task *task)
{
    return vr_writer_put(((const struct writing *)task->job)->writer,
                         &((struct adjuster *)task->worker)->bytes);
}

int vr_write_adjusted_rows(const struct vr_adjusted_rows *rows, struct vr_writer *writer,
                           struct vr_scope *scope)
{
    static const struct vr_pipeline pipeline = {.worker_size = sizeof(struct adjuster),
                                                .start = start_adjuster,
                                                .take = take_rows,
                                                .work = adjust_rows,
                                                .give = write_rows};
    struct writing writing = {.rows = rows, .table = rows->draws->table, .writer = writer};

    return vr_pipeline_run(&pipeline, &writing, VR_NONE, scope);
}
