#include "sample/record.h"

#include "base/list.h"
#include "io/table/own_names.h"
#include "stats/linalg.h"

/* One walk through the layout either names the columns or fills a row, so the two cannot differ. */
struct recorder {
    const struct vr_plan *plan;
    struct vr_table *table; /* when naming */
    const char *own_names;
    int status;
    double *cell; /* when filling */
    size_t stride;
};

static void put(struct recorder *recorder, const char *name, double value)
{
    if (recorder->table != NULL) {
        recorder->status |= vr_table_add_column(recorder->table, name);
        return;
    }
    *recorder->cell = value;
    recorder->cell += recorder->stride;
}

static void put_each(struct recorder *recorder, const char *prefix, const double *values)
{
    for (size_t j = 0; j < recorder->plan->kernel.dim; j++)
        if (recorder->table == NULL)
            put(recorder, NULL, values[j]);
        else if (prefix == NULL)
            put(recorder, vr_format(recorder->table->scope, "%s", recorder->plan->names[j]), 0);
        else
            put(recorder,
                vr_record_name_beside(recorder->own_names, prefix, recorder->plan->names[j],
                                      recorder->table->scope),
                0);
}

static void put_derived(struct recorder *recorder, const struct vr_target *target,
                        const struct vr_walker *walker)
{
    bool filling = recorder->table == NULL;

    if (filling && target->derived.count > 0)
        target->kind->derive(target, walker->here.x, walker->derived);
    for (size_t i = 0; i < target->derived.count; i++)
        put(recorder, target->derived.items[i], filling ? walker->derived[i] : 0);
}

static void put_diffusion(struct recorder *recorder, const double *values)
{
    size_t dim = recorder->plan->kernel.dim;

    for (size_t i = 0; i < dim * dim; i++)
        if (recorder->table != NULL)
            put(recorder,
                vr_format(recorder->table->scope, "diffusion_%s_%zu",
                          recorder->plan->names[i / dim], i % dim + 1),
                0);
        else
            put(recorder, NULL, values[i]);
}

static void record(struct recorder *recorder, const struct vr_sample_request *request,
                   const struct vr_walker *walker)
{
    const struct vr_plan *plan = recorder->plan;
    const struct vr_target *target = plan->kernel.target;
    const char *const *statistics = plan->kernel.sampler->statistics;
    bool metropolis = vr_is_metropolis_move(plan->kernel.traits->move);

    put_each(recorder, NULL, walker->here.x);
    if (target != NULL) {
        put_derived(recorder, target, walker);
        put(recorder, "lp__", walker->here.lp);
    }
    if (plan->emit_gradient)
        put_each(recorder, "grad", walker->here.gradient);
    if (plan->emit_noise)
        put_each(recorder, "noise", walker->noise);
    if (plan->emit_noise && metropolis)
        put(recorder, "uniform__", walker->uniform);
    if (plan->emit_proposal)
        put_each(recorder, "prop", walker->proposal.x);
    if (metropolis)
        put(recorder, "accept_stat__", walker->acceptance);
    for (size_t i = 0; statistics != NULL && statistics[i] != NULL; i++)
        put(recorder, statistics[i], recorder->table == NULL ? walker->statistics[i] : 0);
    if (plan->kernel.sde != NULL) {
        put_each(recorder, "drift", walker->drift);
        put_diffusion(recorder, walker->diffusion);
    }
    if (request->decay > 0) {
        put(recorder, "stepsize__", walker->step);
        put(recorder, "weight__", walker->step);
    }
}

struct vr_table *vr_record_columns(const struct vr_sample_request *request,
                                   const struct vr_plan *plan, struct vr_spool *spool,
                                   struct vr_scope *scope)
{
    struct recorder recorder = {.plan = plan,
                                .table = vr_table_new(spool, scope),
                                .own_names =
                                    vr_clashing_names(plan->names, plan->kernel.dim, scope)};

    if (recorder.table == NULL)
        return NULL;
    record(&recorder, request, &(struct vr_walker){0});
    return recorder.status != 0 ? NULL : recorder.table;
}

void vr_record_row(const struct vr_sample_request *request, const struct vr_plan *plan,
                   const struct vr_walker *walker, struct vr_block *block)
{
    struct recorder recorder = {
        .plan = plan, .cell = block->values + block->rows++, .stride = block->stride};

    record(&recorder, request, walker);
}

static void describe_roles(const struct vr_plan *plan, struct vr_meta *meta)
{
    struct vr_text state = {.scope = meta->scope};
    struct vr_strings has = {.scope = meta->scope};

    for (size_t j = 0; j < plan->kernel.dim; j++)
        vr_list_add_name(&state, plan->names[j]);
    vr_meta_set(meta, "state", vr_text_string(&state));
    vr_meta_set(meta, VR_OWN_NAMES, vr_clashing_names(plan->names, plan->kernel.dim, meta->scope));
    vr_strings_split(&has, plan->emit_gradient ? "grad" : "", " ");
    vr_strings_split(&has, plan->emit_noise ? "noise" : "", " ");
    vr_strings_split(&has, plan->emit_proposal ? "prop" : "", " ");
    vr_strings_split(&has, plan->kernel.sde != NULL ? "drift diffusion" : "", " ");
    vr_meta_set(meta, "has", has.count > 0 ? vr_strings_join(&has, ",", meta->scope) : NULL);
}

static void describe_preconditioner(const struct vr_kernel *kernel, struct vr_meta *meta)
{
    VR_LOCAL(local, meta->scope);
    size_t dim = kernel->dim;
    double *matrix = kernel->factor != NULL ? VR_NEW(&local, double, (dim * dim)) : NULL;

    if (kernel->scales != NULL) {
        vr_meta_add_numbers(meta, "scales", kernel->scales, dim);
        return;
    }
    if (matrix == NULL) {
        vr_meta_set(meta, "preconditioner", "identity");
        return;
    }
    vr_multiply(1, vr_dense(kernel->factor, dim, dim),
                vr_transposed(vr_dense(kernel->factor, dim, dim)), 0, vr_dense(matrix, dim, dim));
    vr_symmetrise(matrix, dim);
    vr_meta_add_numbers(meta, "preconditioner", matrix, dim * dim);
}

struct vr_origin *vr_record_origin(const struct vr_sample_request *request,
                                   const struct vr_plan *plan, struct vr_scope *scope)
{
    struct vr_origin *origin = vr_origin_new("vr-sample", scope);
    const struct vr_kernel *kernel = &plan->kernel;

    if (origin == NULL)
        return NULL;

    struct vr_meta *meta = &origin->meta;
    describe_roles(plan, meta);
    vr_meta_set(meta, "target", kernel->target != NULL ? kernel->target->kind->name : NULL);
    vr_meta_set(meta, "law", kernel->target != NULL ? kernel->target->law : NULL);
    vr_meta_set(meta, "sampler", kernel->sampler->name);
    if (!kernel->traits->independent)
        vr_meta_add_number(meta, "step", kernel->step);
    if (request->decay > 0) {
        vr_meta_add_number(meta, "step-decay", request->decay);
        vr_meta_set(meta, "weights", "step");
    }
    if (kernel->sampler->best_acceptance != NULL)
        describe_preconditioner(kernel, meta);
    vr_meta_add(meta, "seed", "%zu", request->seed);
    if (kernel->target != NULL && !kernel->traits->independent)
        vr_meta_set(meta, "warning", kernel->target->caution);
    return origin;
}
