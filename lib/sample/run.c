/*
 * Chains run in waves, one to a thread. The first of a wave writes as it goes; the others wait
 * their turn in a spool.
 */
#include "sample/run.h"

#include <math.h>
#include <stdatomic.h>

#include "base/pipeline.h"
#include "io/stream/writer.h"
#include "sample/record.h"

/* In cases of a regression: the cost of a step without any, and that of a chain. */
enum { CASES_A_STEP = 100, WORTH_A_THREAD = 50000 };

struct sampling {
    const struct vr_sample_request *request;
    struct vr_plan plan;
    struct vr_writer writer;
    const struct vr_table *columns; /* with no rows; the waiting chains share its spool */
    struct vr_scope *scope;
    size_t first_chain; /* of this wave */
    atomic_size_t undefined, still, divergent, cut_short;
};

struct runner {
    struct vr_table *waiting; /* NULL for the chain that writes as it goes */
    struct vr_block block;
    struct vr_text bytes;
};

static int deliver(const struct vr_task *task)
{
    const struct sampling *sampling = task->job;
    struct runner *runner = task->worker;

    if (runner->waiting != NULL)
        return vr_table_append(runner->waiting, &runner->block);
    vr_writer_encode(&sampling->writer, &runner->block, sampling->first_chain + 1, &runner->bytes);
    return vr_output_flush(sampling->writer.output, &runner->bytes);
}

static int walk(const struct vr_task *task, struct vr_walker *walker)
{
    struct sampling *sampling = task->job;
    const struct vr_sample_request *request = sampling->request;
    const struct vr_kernel *kernel = &sampling->plan.kernel;
    struct vr_block *block = &((struct runner *)task->worker)->block;
    size_t warmup = kernel->traits->independent ? 0 : request->warmup,
           total = warmup + request->draws;
    size_t divergent = 0, cut_short = 0;
    bool moved = false;

    for (size_t i = 0; i < total; i++) {
        if (request->decay > 0)
            walker->step = kernel->step * pow((double)i + 1, -request->decay);
        if (kernel->sampler->propose(walker, task->scope) != 0)
            return -1;
        if (i >= warmup) {
            vr_record_row(request, &sampling->plan, walker, block);
            moved |= walker->accepted;
            divergent += walker->divergent;
            cut_short += walker->cut_short;
        }
        vr_walker_move(walker);
        if (block->rows < block->stride && i + 1 < total)
            continue;
        if (deliver(task) != 0)
            return -1;
        block->rows = 0;
        if (task->index == 0)
            vr_progress(sampling->scope, "sampling", sampling->first_chain * total + i + 1,
                        request->chains * total);
    }
    sampling->undefined += walker->undefined;
    sampling->divergent += divergent;
    sampling->cut_short += cut_short;
    sampling->still += !moved;
    return 0;
}

static int run_chain(struct vr_task *task)
{
    const struct sampling *sampling = task->job;
    struct runner *runner = task->worker;
    size_t width = sampling->columns->width,
           rows = vr_min(vr_block_rows(width), sampling->request->draws);
    gsl_rng *random = vr_random_new(sampling->request->seed,
                                    sampling->first_chain + task->index + 1, task->scope);
    struct vr_walker walker;

    *runner = (struct runner){
        .waiting =
            task->index > 0 ? vr_table_with_columns_of(sampling->columns, task->scope) : NULL,
        .block = {.values = VR_NEW(task->scope, double, (rows * width)), .stride = rows},
        .bytes.scope = task->scope,
    };
    if (vr_check_memory(task->scope) != 0 ||
        vr_walker_start(&walker, &sampling->plan.kernel, sampling->plan.start, random,
                        task->scope) != 0)
        return -1;
    return walk(task, &walker);
}

static int write_chain(struct vr_task *task)
{
    struct sampling *sampling = task->job;
    struct vr_table *waiting = ((struct runner *)task->worker)->waiting;

    if (waiting == NULL)
        return 0;
    if (vr_table_add_chain(waiting, waiting->rows, vr_origin_new("", task->scope)) != 0)
        return -1;
    /* The other threads of the wave are done by now, or soon will be. */
    task->scope->context->threads = waiting->rows > 4000 ? sampling->scope->context->threads : 1;
    return vr_writer_chains(&sampling->writer, waiting, 0, 1, sampling->first_chain + task->index,
                            task->scope);
}

static int run_waves(struct sampling *sampling)
{
    static const struct vr_pipeline pipeline = {
        .worker_size = sizeof(struct runner),
        .work = run_chain,
        .give = write_chain,
    };
    const struct vr_target *target = sampling->plan.kernel.target;
    const struct vr_sample_request *request = sampling->request;
    bool alone = target == NULL || target->kind->one_thread ||
                 request->draws + request->warmup < WORTH_A_THREAD / (CASES_A_STEP + target->cases);
    size_t wave = alone ? 1 : sampling->scope->context->threads;

    for (; sampling->first_chain < request->chains; sampling->first_chain += wave) {
        size_t count = vr_min(wave, request->chains - sampling->first_chain);

        vr_spool_clear(sampling->columns->spool);
        if (vr_pipeline_run(&pipeline, sampling, count, sampling->scope) != 0)
            return -1;
    }
    return 0;
}

static void note_troubles(const struct sampling *sampling, struct vr_scope *scope)
{
    const struct vr_sample_request *request = sampling->request;
    size_t rows = request->chains * request->draws;

    if (sampling->undefined > 0)
        vr_note(
            scope,
            "the log density was NaN at %zu proposals, which were taken to lie outside its support",
            (size_t)sampling->undefined);
    if (sampling->still > 0 && request->draws >= 20)
        vr_note(scope,
                "warning: %zu of %zu chains never moved; try a smaller step, such as --step %.3g",
                (size_t)sampling->still, request->chains, sampling->plan.kernel.step / 10);
    if (sampling->divergent > 0)
        vr_note(
            scope,
            "warning: %zu of %zu transitions were divergent, so the chains may have missed part "
            "of the target; raise --adapt-delta or reparameterise",
            (size_t)sampling->divergent, rows);
    if (sampling->cut_short > rows / 100)
        vr_note(scope,
                "%zu of %zu trajectories reached the greatest depth, which slows the chains; raise "
                "--max-treedepth, or try --precondition adapt",
                (size_t)sampling->cut_short, rows);
}

int vr_sample(const struct vr_sample_request *request, struct vr_output *output, bool binary,
              struct vr_scope *scope)
{
    struct sampling sampling = {
        .request = request,
        .writer = {.output = output, .binary = binary, .numbered = request->chains > 1},
        .scope = scope,
    };

    if (vr_plan_make(request, &sampling.plan, scope) != 0)
        return -1;

    const struct vr_origin *origin = vr_record_origin(request, &sampling.plan, scope);
    sampling.columns = vr_record_columns(request, &sampling.plan, vr_spool_new(scope), scope);
    if (origin == NULL || sampling.columns == NULL ||
        vr_writer_begin(&sampling.writer, origin, &sampling.columns->names.list, scope) != 0 ||
        run_waves(&sampling) != 0)
        return -1;
    note_troubles(&sampling, scope);
    return vr_writer_end(&sampling.writer, scope);
}
