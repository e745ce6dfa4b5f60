/* Writing fits: one for the whole table, or one for each chain. */
#include "io/stream/document.h"

#include "base/pipeline.h"
#include "fit/fit.h"
#include "io/stream/writer.h"

struct streaming {
    const struct vr_table *table;
    const struct vr_fit_request *request;
    const struct vr_fit_output *how;
    struct vr_writer writer;
    struct vr_meta told;
};

struct fitter {
    struct vr_scope scope;
    struct vr_meta document;
};

void vr_tell_warnings(const struct vr_meta *document, struct vr_meta *told)
{
    for (size_t i = 0; i < document->count; i++) {
        const struct vr_entry *entry = &document->entries[i];

        if (vr_equal(entry->key, "warning") && !vr_meta_has(told, entry->key, entry->value)) {
            vr_note(told->scope, "warning: %s", entry->value);
            vr_meta_add(told, entry->key, "%s", entry->value);
        }
    }
}

static int write_fit(struct streaming *streaming, const struct vr_meta *document, size_t first,
                     size_t count, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_table *table = streaming->table;
    struct vr_text text = {.scope = &local};
    struct vr_table some = {.chains = table->chains + first, .chain_count = count};

    vr_tell_warnings(document, &streaming->told);
    if (streaming->how->coefficients_only) {
        vr_document_format(document, &text);
        return vr_output_flush(streaming->how->output, &text);
    }

    struct vr_origin origin = {.meta = vr_table_meta(&some, &local), .fit = *document};
    if (vr_writer_begin(&streaming->writer, &origin, &table->names.list, scope) != 0)
        return -1;
    return vr_writer_chains(&streaming->writer, table, first, count, 0, scope);
}

static void close_scope(void *scope)
{
    vr_scope_close(scope);
}

static int start_fitter(struct vr_task *task)
{
    struct fitter *fitter = task->worker;

    fitter->scope.context = task->scope->context;
    return vr_defer(task->scope, close_scope, &fitter->scope);
}

static int fit_chain(struct vr_task *task)
{
    const struct streaming *streaming = task->job;
    struct fitter *fitter = task->worker;

    vr_scope_close(&fitter->scope);
    fitter->document = (struct vr_meta){.scope = &fitter->scope};

    const struct vr_table *chain =
        vr_table_of_chains(streaming->table, task->index, 1, &fitter->scope);
    if (chain == NULL || vr_fit(chain, streaming->request, &fitter->document, &fitter->scope) != 0)
        return vr_blame(task->scope, vr_format(task->scope, "chain %zu", task->index + 1));
    return 0;
}

static int write_chain(struct vr_task *task)
{
    return write_fit(task->job, &((struct fitter *)task->worker)->document, task->index, 1,
                     task->scope);
}

int vr_fit_stream(const struct vr_table *table, const struct vr_fit_request *request,
                  const struct vr_fit_output *how, struct vr_scope *scope)
{
    static const struct vr_pipeline each_chain = {.title = "fitting",
                                                  .worker_size = sizeof(struct fitter),
                                                  .start = start_fitter,
                                                  .work = fit_chain,
                                                  .give = write_chain};
    struct vr_meta document = {.scope = scope};
    struct streaming streaming = {
        .table = table,
        .request = request,
        .how = how,
        .writer = {.output = how->output,
                   .binary = how->binary,
                   .numbered = table->chain_count > 1},
        .told.scope = scope,
    };

    if (how->per_chain && table->chain_count > 1) {
        if (vr_pipeline_run(&each_chain, &streaming, table->chain_count, scope) != 0)
            return -1;
    } else if (vr_fit(table, request, &document, scope) != 0 ||
               write_fit(&streaming, &document, 0, table->chain_count, scope) != 0) {
        return -1;
    }
    return how->coefficients_only ? 0 : vr_writer_end(&streaming.writer, scope);
}
