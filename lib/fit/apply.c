#include "fit/apply.h"

#include "control/check/tails.h"
#include "control/data/column_stats.h"
#include "control/data/support.h"
#include "fit/adjusted_rows.h"
#include "fit/coefficients/least_errors.h"
#include "fit/fit.h"
#include "fit/recognise/recognise.h"
#include "fit/select/parameters.h"
#include "fit/solve/leverage.h"
#include "fit/statistic/allowance.h"
#include "fit/statistic/record.h"
#include "fit/statistic/settle.h"
#include "fit/statistic/threshold.h"
#include "io/stream/stream.h"
#include "io/stream/writer.h"
#include "io/table/arrange.h"

/* Some consecutive chains and the fit that they share. */
struct part {
    const struct vr_apply_request *request;
    const struct vr_origin *document;
    struct vr_writer *writer;
    size_t first_chain;
    struct vr_table *table;
    struct vr_draws *draws;
    struct vr_coefficients coefficients;
    struct vr_statistic_fits statistics;
    struct vr_names *statistic_columns; /* of all the parts */
    struct vr_statistic_series series;
    size_t shown;               /* integrands, without the margins that only serve others */
    const double *least_errors; /* of each integrand */
    bool trained;               /* the fit was made from these rows */
    size_t shard;
};

/* On other rows the fit is that of the whole, and its controls must pass their checks afresh. */
static int check_other_chain(struct part *part)
{
    struct vr_draws *draws = part->draws;
    const struct vr_mix *mix = &part->coefficients.mix;

    if (vr_draws_fold(draws, 1) != 0 || vr_draws_survey(draws) != 0 || vr_survey_tails(draws) != 0)
        return -1;
    for (size_t s = 0; s < mix->set_count; s++)
        if (vr_check_set(mix->sets[s], draws, part->request->force) != 0)
            return vr_blame(draws->scope, vr_table_source(draws->table));
    return part->trained ? 0
                         : vr_settle_statistics(&part->statistics, &part->coefficients, draws,
                                                false, draws->scope);
}

static int recognise_rows(struct part *part, bool embedded, struct vr_scope *scope)
{
    struct vr_draws *draws = part->draws;
    const struct vr_fingerprint *training = &part->coefficients.print;
    const struct vr_folds *folds = &part->coefficients.folds;
    struct vr_recognition known;
    size_t rows = 0;

    for (size_t c = 0; c < training->chain_count; c++)
        rows += vr_min(training->chains[c].rows, folds->bounds[folds->cells] + 1);
    if (rows != folds->bounds[folds->cells])
        return vr_fail(scope,
                       "%s: the coefficients are damaged: their folds do not cover their chains; "
                       "run vr-fit again",
                       part->document->name);

    int status = vr_recognise(draws, training, &part->document->meta, &known, scope);
    if (embedded && !scope->context->exhausted && (status != 0 || known.kind != VR_SAME_ROWS))
        return vr_fail(scope,
                       "%s: the rows have changed since vr-fit wrote their coefficients; change "
                       "them before vr-fit, or apply the coefficients to another chain with -c",
                       vr_table_source(draws->table));
    if (status != 0)
        return vr_blame(scope, vr_table_source(draws->table));
    part->trained = known.kind != VR_OTHER_ROWS;
    if (known.kind != VR_SAME_ROWS && check_other_chain(part) != 0)
        return -1;
    if (part->trained) {
        part->shard = known.shard;
        draws->folds = *folds;
        draws->firsts = known.firsts;
    }
    return 0;
}

static int note_assumptions(const struct part *part)
{
    const struct vr_mix *mix = &part->coefficients.mix;

    for (size_t s = 0; s < mix->set_count; s++)
        if (mix->sets[s]->family->assumes_support)
            return vr_note_support(part->draws);
    return 0;
}

static void describe_part(const struct part *part, struct vr_meta *meta)
{
    static const char *const carried[] = {"target",  "sampler", "step",
                                          "weights", "warning", "note"};
    const struct vr_coefficients *coefficients = &part->coefficients;
    bool keeps_limit = true;

    vr_meta_set(meta, "vr", VR_ADJUSTED);
    for (size_t i = 0; i < VR_LENGTH(carried); i++)
        vr_meta_copy(meta, &part->draws->roles.meta, carried[i]);
    for (size_t s = 0; s < coefficients->mix.set_count; s++)
        keeps_limit &= coefficients->mix.sets[s]->keeps_limit;
    if (!keeps_limit && vr_is_unadjusted(meta))
        vr_meta_set(meta, "limit", "other");
    vr_meta_copy(meta, &part->document->meta, "fit");
    vr_meta_copy(meta, &part->document->meta, "warning");
    vr_meta_copy(meta, &part->document->meta, "note");
    vr_meta_copy(meta, &part->draws->remarks, NULL);
    if (part->trained)
        vr_meta_add(meta, "fitted-rows", "%zu",
                    coefficients->folds.bounds[coefficients->folds.cells]);
    if (part->trained && part->shard > 0)
        vr_meta_add(meta, "shard", "%zu/%zu", part->shard,
                    coefficients->print.chains[coefficients->print.chain_count - 1].shard);
    for (size_t i = 0; i < part->shown; i++) {
        struct vr_outcome outcome = coefficients->outcomes[i];

        if (!part->trained && !vr_equal(outcome.method, VR_NO_METHOD))
            outcome.allowance = vr_allow_for(
                &(struct vr_evidence){.unseen = part->draws->integrand_survey[i].unseen,
                                      .rough = outcome.allowance.unseen_draws > 0,
                                      .optional = outcome.allowance.optional});
        outcome.allowance.unseen_draws =
            fmax(outcome.allowance.unseen_draws, part->least_errors[i]);
        vr_statistic_series_amend(&part->series, i, &outcome);
        vr_outcome_record(meta, &outcome);
    }
    vr_statistic_series_describe(&part->series, meta);
}

static int write_adjusted(struct part *part, struct vr_scope *scope)
{
    struct vr_draws shown = *part->draws;
    const struct vr_picks *integrands = &shown.integrands;
    struct vr_origin origin = {.name = vr_table_source(part->table), .meta.scope = scope};
    struct vr_strings names = {.scope = scope};
    struct vr_names taken = {.list.scope = scope};

    shown.integrands.count = part->shown;
    if (vr_statistic_series_start(&part->series, &part->statistics, 2 * part->shown,
                                  part->statistic_columns, scope) != 0)
        return -1;
    vr_statistics_inherit_doubts(&part->statistics, part->least_errors);
    describe_part(part, &origin.meta);
    for (size_t i = 0; i < integrands->count; i++) {
        vr_strings_add(&names, integrands->items[i].name);
        if (vr_names_add(&taken, integrands->items[i].name) != 0)
            return -1;
    }
    for (size_t i = 0; i < integrands->count; i++)
        vr_strings_add(&names, vr_plain_column(&taken, integrands->items[i].name, scope));
    for (size_t j = 0; j < part->series.width; j++)
        vr_strings_add(&names, part->statistic_columns->list.items[j]);
    if (part->draws->roles.weight != VR_NONE)
        vr_strings_add(&names, "weight__");
    if (vr_record_derived(&shown, &origin.meta) != 0 ||
        vr_writer_begin(part->writer, &origin, &names, scope) != 0)
        return -1;
    return vr_write_adjusted_rows(&(struct vr_adjusted_rows){.draws = part->draws,
                                                             .coefficients = &part->coefficients,
                                                             .series = &part->series,
                                                             .shown = part->shown,
                                                             .first_chain = part->first_chain},
                                  part->writer, scope);
}

/* The chain, with its formulas as columns and the weights in place of any that it had. */
static int write_weighted(struct part *part, struct vr_scope *scope)
{
    struct vr_draws *draws = part->draws;
    struct vr_table *table = vr_without_column(part->table, draws->roles.weight, scope);
    struct vr_origin origin = {.meta = draws->roles.meta};

    for (size_t i = 0; table != NULL && i < part->shown; i++) {
        const struct vr_pick *pick = &draws->integrands.items[i];

        if (vr_table_find(table, pick->name) == VR_NONE &&
            vr_table_link(table, pick->name, draws->table, pick->column) != 0)
            return -1;
    }
    draws->firsts = NULL;
    if (table == NULL || vr_draws_fold(draws, 1) != 0 ||
        vr_add_integration_weights(&part->coefficients.mix, draws, table, "weight__") != 0)
        return -1;
    vr_meta_set(&origin.meta, "weights", "integration");
    vr_meta_copy(&origin.meta, &part->document->meta, "warning");
    if (vr_writer_begin(part->writer, &origin, &table->names.list, scope) != 0)
        return -1;
    return vr_writer_chains(part->writer, table, 0, table->chain_count, part->first_chain, scope);
}

static int apply_part(struct part *part, const struct vr_table *table, size_t count,
                      struct vr_meta *told)
{
    VR_LOCAL(local, told->scope);
    const struct vr_origin *own = table->chains[part->first_chain].origin;
    const struct vr_apply_request *request = part->request;

    if (request->document_count == 0 && own->fit.count == 0)
        return vr_fail(&local,
                       "%s: there are no coefficients; put vr-fit before vr-cv, or give -c FILE",
                       own->name);
    part->table = vr_table_of_chains(table, part->first_chain, count, &local);
    part->draws = vr_draws_new(part->table, &local);
    if (part->draws == NULL ||
        vr_coefficients_read(part->document, part->draws, &part->coefficients) != 0 ||
        vr_statistic_fits_read(&part->statistics, part->document, &part->coefficients,
                               part->draws) != 0 ||
        recognise_rows(part, request->document_count == 0, &local) != 0 ||
        note_assumptions(part) != 0 ||
        (part->least_errors = vr_least_errors(&part->coefficients, part->draws, &local)) == NULL)
        return -1;
    part->shown = vr_shown_integrands(&part->draws->integrands);
    if (part->writer->table == NULL)
        vr_tell_warnings(&part->draws->remarks, told);
    return (request->weights ? write_weighted : write_adjusted)(part, &local);
}

static bool same_integrands(const struct vr_meta *a, const struct vr_meta *b,
                            struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t a_count = 0, b_count = 0;
    const struct vr_outcome *ours = vr_outcomes_read(a, &a_count, &local),
                            *theirs = vr_outcomes_read(b, &b_count, &local);

    for (size_t i = 0; ours != NULL && theirs != NULL && i < vr_min(a_count, b_count); i++)
        if (!vr_equal(ours[i].name, theirs[i].name) ||
            !vr_equal(ours[i].formula, theirs[i].formula))
            return false;
    return a_count == b_count || b_count == 0;
}

/* The header comes before any rows, so it must name the statistics of every fit. */
static int list_statistics(const struct vr_table *table, const struct vr_apply_request *request,
                           struct vr_names *columns)
{
    size_t documents = request->document_count;

    for (size_t c = 0; c < (documents > 0 ? documents : table->chain_count); c++) {
        const struct vr_origin *origin =
            documents > 0 ? &request->documents[c] : table->chains[c].origin;

        if (documents == 0 && c > 0 && origin == table->chains[c - 1].origin)
            continue;
        if (vr_list_statistic_columns(documents > 0 ? &origin->meta : &origin->fit, columns) != 0)
            return vr_blame(columns->list.scope, origin->name);
    }
    return 0;
}

static int apply_all(const struct vr_table *table, const struct vr_apply_request *request,
                     struct vr_writer *writer, struct vr_scope *scope)
{
    struct vr_meta told = {.scope = scope};
    struct vr_names statistic_columns = {.list.scope = scope};
    size_t documents = request->document_count;

    if (documents > 1 && documents != table->chain_count)
        return vr_fail(scope,
                       "%s: it holds %zu fits, for %zu chains; give one fit, or one for each chain",
                       request->documents[0].name, documents, table->chain_count);
    if (list_statistics(table, request, &statistic_columns) != 0)
        return -1;
    for (size_t first = 0, end; first < table->chain_count; first = end) {
        const struct vr_origin *origin = table->chains[first].origin;
        const struct vr_origin embedded = {.name = origin->name, .meta = origin->fit};
        struct part part = {
            .request = request,
            .document = documents == 0 ? &embedded : &request->documents[first],
            .writer = writer,
            .first_chain = first,
            .statistic_columns = &statistic_columns,
        };

        for (end = first + 1; end < table->chain_count; end++)
            if (documents > 1 || (documents == 0 && table->chains[end].origin != origin))
                break;
        if (first > 0 &&
            !(documents == 0 ? same_integrands(&table->chains[0].origin->fit, &origin->fit, scope)
                             : same_integrands(&request->documents[0].meta,
                                               &request->documents[first].meta, scope)))
            return vr_fail(scope,
                           "%s: the fit of chain %zu has other integrands than the first; fit all "
                           "with the same -f",
                           origin->name, first + 1);
        if (apply_part(&part, table, end - first, &told) != 0)
            return -1;
    }
    return vr_writer_end(writer, scope);
}

int vr_apply(const struct vr_table *table, const struct vr_apply_request *request,
             struct vr_output *output, struct vr_scope *scope)
{
    struct vr_writer writer = {
        .output = output, .binary = request->binary, .numbered = table->chain_count > 1};

    return apply_all(table, request, &writer, scope);
}

struct vr_table *vr_fit_and_apply(const struct vr_table *table, const struct vr_fit_request *fit,
                                  struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_origin document = {.name = "the fit", .meta.scope = &local};
    struct vr_apply_request request = {
        .documents = &document, .document_count = 1, .force = fit->force};
    struct vr_writer writer = {.table = vr_table_new(table->spool, scope)};

    if (writer.table == NULL || vr_fit(table, fit, &document.meta, &local) != 0 ||
        apply_all(table, &request, &writer, &local) != 0)
        return NULL;
    return writer.table;
}
