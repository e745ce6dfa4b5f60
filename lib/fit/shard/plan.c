#include "fit/shard/plan.h"

#include "fit/coefficients/table.h"
#include "fit/select/groups.h"
#include "fit/select/method.h"
#include "fit/statistic/fit.h"
#include "io/stream/document.h"
#include "io/stream/writer.h"

const struct vr_origin *vr_plan_read(const char *path, struct vr_scope *scope)
{
    struct vr_origin *documents = NULL;
    size_t count = 0;

    if (vr_documents_read(path, VR_COEFFICIENTS, &documents, &count, scope) != 0)
        return NULL;
    if (count == 1)
        return documents;
    vr_fail(scope, "%s: it holds %zu fits, and a plan is one; make it without --per-chain", path,
            count);
    return NULL;
}

static int check_plan(const struct vr_origin *plan, const struct vr_mix *mix,
                      struct vr_scope *scope)
{
    if (mix->set_count == 0)
        return vr_fail(scope, "%s: that fit used no controls; make a plan with -m", plan->name);
    for (size_t s = 0; s < mix->set_count; s++) {
        const struct vr_set *set = mix->sets[s];

        if (vr_meta_get(&set->recipe, VR_MEMBERS_KEY) != NULL)
            return vr_fail(scope, "%s: that fit took its columns in groups; make a plan with -m",
                           plan->name);
        if (vr_meta_get(&set->recipe, "fits") != NULL || set->family->least_gain > 0)
            return vr_fail(
                scope,
                "%s: the %s controls belong to the folds of their own chain, so they cannot be a "
                "plan; fit each shard alone, and combine them with vr-report --merge",
                plan->name, set->family->name);
    }
    return 0;
}

/* What a set fitted without each of the plan's own cells means nothing on other rows. */
static int forget_cells(struct vr_mix *mix, struct vr_draws *draws)
{
    for (size_t s = 0; s < mix->set_count; s++) {
        struct vr_meta recipe = {.scope = draws->scope};

        if (vr_meta_get(&mix->sets[s]->recipe, VR_HELD_OUT_KEY) == NULL)
            continue;
        vr_meta_copy(&recipe, &mix->sets[s]->recipe, NULL);
        vr_meta_set(&recipe, VR_HELD_OUT_KEY, NULL);
        mix->sets[s] = vr_set_open(mix->sets[s]->family, &recipe, draws, draws->scope);
        if (mix->sets[s] == NULL)
            return -1;
    }
    return 0;
}

static bool asks_for_least_squares(const struct vr_fit_request *request)
{
    return (request->criterion == NULL || vr_equal(request->criterion, "variance")) &&
           (request->penalty == NULL || vr_equal(request->penalty, "none")) && request->window == 0;
}

/* Each integrand keeps the tailored controls that it had in the plan, so that all shards agree. */
static int adopt_tailoring(struct vr_mix *mix, const struct vr_origin *plan,
                           struct vr_coefficients *coefficients, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_set *set = mix->sets[mix->set_count - 1];
    size_t first = vr_mix_add(&coefficients->mix, set) + set->count - mix->reserve;

    mix->own = VR_NEW(scope, struct vr_columns, coefficients->integrands);
    if (vr_coefficient_table_read(&plan->meta, coefficients, &local) != 0)
        return vr_blame(scope, plan->name);
    for (size_t i = 0; i < coefficients->integrands; i++) {
        const struct vr_spans *used = &coefficients->adjustments[i].controls;

        for (size_t s = 0; s < used->count; s++) {
            struct vr_span span = used->items[s];
            size_t end = vr_min(span.first + span.count, first + mix->reserve);

            for (size_t j = vr_max(span.first, first); j < end; j++)
                vr_mix_give(mix, i, vr_mix_common(mix) + j - first, scope);
        }
    }
    return vr_check_memory(scope);
}

int vr_planned_open(struct vr_planned *planned, const struct vr_table *table,
                    const struct vr_origin *plan, const struct vr_fit_request *request,
                    struct vr_scope *scope)
{
    struct vr_coefficients coefficients;

    *planned = (struct vr_planned){.draws = vr_draws_new(table, scope)};
    if (planned->draws == NULL || vr_controls_read(plan, planned->draws, &coefficients) != 0)
        return -1;
    planned->mix = coefficients.mix;
    for (size_t i = 0; i < coefficients.integrands; i++)
        planned->from_search |= coefficients.outcomes[i].allowance.optional;
    if (check_plan(plan, &planned->mix, scope) != 0 ||
        (vr_mix_reserve(&planned->mix) != NULL && asks_for_least_squares(request) &&
         adopt_tailoring(&planned->mix, plan, &coefficients, scope) != 0) ||
        forget_cells(&planned->mix, planned->draws) != 0)
        return -1;
    return vr_draws_fold(planned->draws, vr_requested_folds(request));
}

int vr_planned_start(struct vr_planned *planned, const struct vr_fit_request *request)
{
    if (vr_fitting_start(&planned->fitting, request, planned->draws) != 0)
        return -1;
    planned->fitting.from_search = planned->from_search;
    return vr_choose_method(&planned->fitting, &planned->mix, &planned->method);
}

int vr_planned_prepare(struct vr_planned *planned, const struct vr_table *table,
                       const struct vr_origin *plan, const struct vr_fit_request *request,
                       struct vr_scope *scope)
{
    if (vr_planned_open(planned, table, plan, request, scope) != 0 ||
        vr_planned_start(planned, request) != 0)
        return -1;
    if (table->rows < 2 * planned->draws->folds.cells)
        return vr_fail(scope, "%s: %zu rows are too few to fold; draw more", vr_table_source(table),
                       table->rows);
    for (size_t s = 0; s < planned->mix.set_count; s++)
        if (vr_check_set(planned->mix.sets[s], planned->draws, request->force) != 0)
            return vr_blame(scope, vr_table_source(table));
    return 0;
}

/* Only sums over single rows come out the same however the rows are divided. */
int vr_planned_check_adds_up(const struct vr_planned *planned)
{
    const struct vr_method *method = &planned->method;
    struct vr_scope *scope = planned->draws->scope;

    if (method->criterion == NULL)
        return vr_misuse(scope,
                         "%s fixes its own coefficients, from sums that cannot be merged; fit each "
                         "shard alone, and combine them with vr-report --merge",
                         planned->mix.sets[0]->label);
    if (method->criterion->parts & VR_PART(VR_WINDOWS))
        return vr_misuse(
            scope,
            "the windows of the spectral criterion cannot be merged; give --criterion variance");
    if (method->path.levels > 1)
        return vr_misuse(scope, "a penalty is chosen on the rows, which a merge does not have; fix "
                                "it with -p lambda=VALUE");
    return 0;
}

int vr_planned_check_rows(const struct vr_planned *planned)
{
    const struct vr_folds *folds = &planned->draws->folds;
    size_t rows = folds->bounds[folds->cells], largest = 0;

    for (size_t k = 0; k < folds->cells; k++)
        largest = vr_max(largest, folds->bounds[k + 1] - folds->bounds[k]);
    if (planned->method.path.penalty != NULL || rows - largest > vr_mix_width(&planned->mix) + 1)
        return 0;
    return vr_fail(planned->draws->scope,
                   "%zu rows are too few to fit %zu controls; draw more, or plan %s", rows,
                   vr_mix_width(&planned->mix), vr_mix_smaller(&planned->mix));
}

static int write_fit(const struct vr_table *table, const struct vr_meta *document,
                     const struct vr_fit_output *how, struct vr_scope *scope)
{
    if (how->coefficients_only)
        return vr_write_document(document, how->output);

    struct vr_origin origin = {.meta = vr_table_meta(table, scope), .fit = *document};
    struct vr_writer writer = {
        .output = how->output, .binary = how->binary, .numbered = table->chain_count > 1};
    vr_tell_warnings(document, &(struct vr_meta){.scope = scope});
    if (vr_writer_begin(&writer, &origin, &table->names.list, scope) != 0 ||
        vr_writer_chains(&writer, table, 0, table->chain_count, 0, scope) != 0)
        return -1;
    return vr_writer_end(&writer, scope);
}

int vr_write_document(const struct vr_meta *document, struct vr_output *output)
{
    VR_LOCAL(local, document->scope);
    struct vr_text text = {.scope = &local};

    vr_tell_warnings(document, &(struct vr_meta){.scope = &local});
    vr_document_format(document, &text);
    return vr_output_flush(output, &text);
}

int vr_fit_planned(const struct vr_table *table, const struct vr_origin *plan,
                   const struct vr_fit_request *request, const struct vr_fit_output *how,
                   struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_planned planned;
    struct vr_coefficients coefficients;
    struct vr_meta document = {.scope = &local};
    const char *quantiles =
        request->quantiles != NULL ? request->quantiles : vr_meta_get(&plan->meta, "quantiles");

    if (vr_planned_prepare(&planned, table, plan, request, &local) != 0 ||
        vr_planned_check_rows(&planned) != 0 ||
        vr_try_mix(&planned.fitting, &planned.mix, &planned.method, 1) < 0 ||
        vr_coefficients_collect(&planned.fitting, &coefficients) != 0 ||
        vr_fingerprint_take(planned.draws, NULL, &coefficients.print, &local) != 0 ||
        vr_coefficients_record(&coefficients, planned.draws, &document) != 0 ||
        vr_fit_statistics(&planned.fitting, &coefficients, quantiles, &document) != 0)
        return -1;
    return write_fit(table, &document, how, &local);
}
