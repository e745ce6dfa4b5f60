/* A shard's sums as a document, with all that a merge needs to rebuild the controls. */
#include <inttypes.h>

#include "base/hash.h"
#include "base/list.h"
#include "fit/shard/plan.h"
#include "fit/sums/gather.h"
#include "io/stream/stream.h"

static void record_job(const struct vr_planned *planned, const struct vr_origin *plan,
                       struct vr_meta *document)
{
    const struct vr_path *path = &planned->method.path;
    uint64_t identity = 0;

    for (size_t i = 0; i < plan->meta.count; i++)
        identity = vr_hash_string(identity, plan->meta.entries[i].value);
    vr_meta_add(document, VR_JOB "plan", "%016" PRIx64, identity);
    vr_meta_add(document, VR_JOB "folds", "%zu", vr_requested_folds(planned->fitting.request));
    vr_meta_set(document, VR_JOB "criterion", planned->method.criterion->name);
    if (path->penalty != NULL) {
        vr_meta_set(document, VR_JOB "penalty", path->penalty->name);
        vr_meta_add_number(document, VR_JOB "lambda", path->fixed);
    }
    vr_meta_nest(document, "plan.", &plan->meta);
    /* Only its table tells which tailored controls each integrand has. */
    for (size_t i = 0; planned->mix.own != NULL && i < plan->meta.count; i++)
        if (vr_equal(plan->meta.entries[i].key, "row"))
            vr_meta_add(document, "plan.row", "%s", plan->meta.entries[i].value);
}

static void record_table(const struct vr_table *table, struct vr_meta *document)
{
    VR_LOCAL(local, document->scope);
    struct vr_meta meta = vr_table_meta(table, &local);
    struct vr_text names = {.scope = &local};

    for (size_t j = 0; j < table->width; j++)
        vr_list_add_name(&names, vr_table_name(table, j));
    vr_meta_set(document, "columns", vr_text_string(&names));
    vr_meta_nest(document, "chain.", &meta);
}

/* The sums take an integrand that is constant here for 0, which is so about its own value. */
static void record_integrands(const struct vr_draws *draws, struct vr_meta *document)
{
    VR_LOCAL(local, document->scope);
    size_t q = draws->integrands.count;
    double *centres = VR_NEW(&local, double, q), *finite = VR_NEW(&local, double, q),
           *varies = VR_NEW(&local, double, q), *unseen = VR_NEW(&local, double, q);

    if (vr_check_memory(&local) != 0)
        return;
    for (size_t i = 0; i < q; i++) {
        const struct vr_survey *survey = &draws->integrand_survey[i];

        centres[i] = survey->finite ? survey->mean : 0;
        finite[i] = survey->finite;
        varies[i] = !survey->constant;
        unseen[i] = survey->unseen;
    }
    vr_meta_add_numbers(document, "centres", centres, q);
    vr_meta_add_numbers(document, "finite", finite, q);
    vr_meta_add_numbers(document, "varies", varies, q);
    vr_meta_add_numbers(document, "unseen", unseen, q);
}

static void record_cells(const struct vr_sums *sums, const struct vr_folds *folds, size_t count,
                         struct vr_meta *document)
{
    VR_LOCAL(local, document->scope);
    double *total = VR_NEW(&local, double, sums->size);
    size_t joined = folds->cells / count;

    for (size_t k = 0; total != NULL && k < count; k++) {
        vr_sum_without(sums->cells + k * joined * sums->size, joined, sums->size, VR_NONE, total);
        vr_meta_add(document, vr_format(&local, "cell%zu.rows", k + 1), "%zu",
                    folds->bounds[(k + 1) * joined] - folds->bounds[k * joined]);
        vr_meta_add_numbers(document, vr_format(&local, "cell%zu.sums", k + 1), total, sums->size);
    }
}

int vr_fit_partial(const struct vr_table *table, const struct vr_origin *plan,
                   const struct vr_fit_request *request, struct vr_shard shard,
                   struct vr_meta *document)
{
    VR_LOCAL(local, document->scope);
    struct vr_planned planned;

    if (vr_planned_prepare(&planned, table, plan, request, &local) != 0 ||
        vr_planned_check_adds_up(&planned) != 0)
        return -1;

    if (vr_meta_get(&plan->meta, "quantiles") != NULL)
        vr_remark(planned.draws, "warning",
                  "the sums of shards leave out the plan's sds and quantiles; to fit those, give "
                  "vr-fit all the rows at once");

    const struct vr_draws *draws = planned.draws;
    struct vr_sums sums = vr_sums_for(&planned.fitting, &planned.mix, &planned.method, 1);
    if (vr_sums_gather(&sums, draws, &local) != 0 ||
        vr_shard_record(shard, VR_SUMS, draws, document) != 0)
        return vr_blame(&local, vr_table_source(table));
    record_job(&planned, plan, document);
    record_table(table, document);
    record_integrands(draws, document);
    vr_meta_copy(document, &draws->remarks, NULL);
    record_cells(&sums, &draws->folds, vr_cells_in_shard(shard.count, draws->folds.cells),
                 document);
    return vr_check_memory(&local);
}
