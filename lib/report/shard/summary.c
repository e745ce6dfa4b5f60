#include "report/shard/summary.h"

#include <inttypes.h>

#include "base/hash.h"
#include "base/number.h"
#include "io/stream/stream.h"
#include "io/text/cells.h"
#include "report/estimate/integrands.h"

/* The table has a name, a method, and then these. Chains count from 1, and 0 is none. */
static const char HEADER[] =
    "name,method,draws,missing,non_finite,constant,out_of_range,continuous,stuck_chain,"
    "burning_chain,repeated_chain,weight,estimate,plain,plain_se,sd,series_se,series_ess,"
    "jackknife,selection,freedom,most_freedom,ess_bulk,ess_tail,rhat,bulk_rhat,unseen_tails,"
    "unseen_draws,optional";

enum { TEXTS = 2, COUNTS = 3, FLAGS = 3, CHAINS = 3, NUMBERS = 17 };
/* A summary may end at bulk_rhat. */
enum { CELLS = TEXTS + COUNTS + FLAGS + CHAINS + NUMBERS + 1, FEWEST_CELLS = 26 };

/* Where an estimate keeps each cell of its row. */
struct members {
    size_t *counts[COUNTS];
    bool *flags[FLAGS];
    size_t *chains[CHAINS];
    double *numbers[NUMBERS];
};

static struct members members_of(struct vr_estimate *e)
{
    struct vr_mixing *mixing = &e->mixing;

    return (struct members){
        .counts = {&e->draws, &e->missing, &e->non_finite},
        .flags = {&e->constant, &e->out_of_range, &mixing->continuous},
        .chains = {&mixing->stuck_chain, &mixing->burning_chain, &mixing->repeated_chain},
        .numbers = {&e->weight, &e->series.mean, &e->plain, &e->plain_se, &e->sd, &e->series.error,
                    &e->series.ess, &e->allowance.jackknife, &e->allowance.factor,
                    &e->allowance.freedom, &e->allowance.most_freedom, &mixing->ess_bulk,
                    &mixing->ess_tail, &mixing->rhat, &mixing->bulk_rhat,
                    &e->allowance.unseen_tails, &e->allowance.unseen_draws},
    };
}

static void record_row(struct vr_estimate *estimate, struct vr_meta *document)
{
    VR_LOCAL(local, document->scope);
    struct vr_text row = {.scope = &local};
    struct members members = members_of(estimate);

    vr_text_quote(&row, estimate->name, '"');
    vr_text_put(&row, ",");
    vr_text_cell(&row, estimate->fitted != NULL ? estimate->fitted : "");
    for (size_t i = 0; i < COUNTS; i++)
        vr_text_printf(&row, ",%zu", *members.counts[i]);
    for (size_t i = 0; i < FLAGS; i++)
        vr_text_printf(&row, ",%d", *members.flags[i]);
    for (size_t i = 0; i < CHAINS; i++)
        vr_text_printf(&row, ",%zu", *members.chains[i] + 1);
    for (size_t i = 0; i < NUMBERS; i++) {
        vr_text_put(&row, ",");
        vr_text_number(&row, isnan(*members.numbers[i]) ? NAN : *members.numbers[i]);
    }
    vr_meta_add(document, "row", "%s,%d", vr_text_string(&row), estimate->allowance.optional);
}

static int read_row(const char *row, struct vr_estimate *estimate, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_cells cells = {.text.scope = &local};
    struct members members = members_of(estimate);
    size_t at = TEXTS, count = 0;

    if (vr_cells_split(&cells, row, strlen(row), ',') != 0)
        return -1;
    if (cells.count != CELLS && cells.count != FEWEST_CELLS)
        return vr_fail(scope, "the row '%.40s' has %zu cells", row, cells.count);

    bool good = true;
    *estimate = vr_estimate_blank(vr_format(scope, "%s", vr_cell(&cells, 0)));
    if (*vr_cell(&cells, 1) != '\0')
        estimate->method = estimate->fitted = vr_format(scope, "%s", vr_cell(&cells, 1));
    for (size_t i = 0; i < COUNTS; i++)
        good &= vr_parse_count(vr_cell(&cells, at++), members.counts[i]);
    for (size_t i = 0; i < FLAGS; i++) {
        good &= vr_parse_count(vr_cell(&cells, at++), &count);
        *members.flags[i] = count > 0;
    }
    for (size_t i = 0; i < CHAINS; i++) {
        good &= vr_parse_count(vr_cell(&cells, at++), &count);
        *members.chains[i] = count - 1;
    }
    for (size_t i = 0; i < NUMBERS && at < cells.count; i++)
        good &= vr_parse_double(vr_cell(&cells, at++), members.numbers[i]);
    estimate->allowance.optional = at < cells.count && vr_equal(vr_cell(&cells, at), "1");
    return good ? 0 : vr_fail(scope, "the row '%.40s' should hold numbers", row);
}

static int settle_shard(const struct vr_table *table, const struct vr_meta *meta,
                        struct vr_shard *shard, struct vr_scope *scope)
{
    const char *line = vr_meta_get(meta, "shard"), *source = vr_table_source(table);
    struct vr_shard named;

    if (line == NULL && shard->number == 0)
        return vr_misuse(scope, "%s does not say which shard it is; give --shard I/N", source);
    if (line == NULL)
        return 0;
    if (vr_take_shard(line, &named, scope) != 0)
        return vr_fail(scope, "%s: it is not just one shard; summarise each alone", source);
    if (shard->number > 0 && (shard->number != named.number || shard->count != named.count))
        return vr_fail(scope, "%s: it was fitted as shard %s; leave out --shard", source, line);
    *shard = named;
    return 0;
}

static void record_job(const struct vr_report *report, struct vr_meta *document)
{
    const struct vr_meta *meta = &report->meta;
    bool own_fit = vr_meta_get(meta, "fitted-rows") != NULL && vr_meta_get(meta, "shard") == NULL;
    uint64_t names = 0, methods = 0;

    for (size_t i = 0; i < report->count; i++) {
        const struct vr_estimate *estimate = &report->estimates[i];

        names = vr_hash_string(names, estimate->name);
        methods = vr_hash_string(methods, report->adjusted ? estimate->fitted : "");
    }
    vr_meta_add(document, VR_JOB "integrands", "%016" PRIx64, names);
    if (report->adjusted)
        vr_meta_set(document, VR_JOB "fit", own_fit ? "its own" : vr_meta_get(meta, "fit"));
    if (report->adjusted && !own_fit)
        vr_meta_add(document, VR_JOB "methods", "%016" PRIx64, methods);
}

/* Rows are recognised by their state or, in an adjusted stream, by the plain integrands. */
static int record_shard(const struct vr_table *table, const struct vr_report_options *options,
                        struct vr_shard shard, struct vr_meta *document)
{
    VR_LOCAL(local, document->scope);
    struct vr_integrands integrands;
    struct vr_draws draws;

    if (vr_integrands_find(table, &options->integrands, &integrands, &local) != 0 ||
        settle_shard(table, &integrands.roles.meta, &shard, &local) != 0 ||
        vr_integrands_as_draws(&integrands, &draws, &local) != 0)
        return -1;
    return vr_shard_record(shard, VR_SUMMARY, &draws, document);
}

/* These are a line, not a column, so that the table stays as release 1.0.0 wrote it. */
static void record_tails(const struct vr_report *report, struct vr_meta *document)
{
    VR_LOCAL(local, document->scope);
    double *chances = VR_NEW(&local, double, report->count);

    for (size_t i = 0; chances != NULL && i < report->count; i++)
        chances[i] = report->estimates[i].mixing.tail_chance;
    if (chances != NULL)
        vr_meta_add_numbers(document, "tail-chances", chances, report->count);
}

/* The heaviest of several shards had that many chances to be so. */
static int add_tails(const struct vr_meta *summary, size_t shards, struct vr_report *report,
                     struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const double *chances = vr_meta_vector(summary, "tail-chances", report->count, 1, &local);

    for (size_t i = 0; chances != NULL && i < report->count; i++) {
        double *least = &report->estimates[i].mixing.tail_chance;

        *least = fmin(*least, chances[i] * (double)shards);
    }
    return chances != NULL ? 0 : -1;
}

int vr_summary_record(const struct vr_table *table, const struct vr_report_options *options,
                      struct vr_shard shard, struct vr_meta *document)
{
    VR_LOCAL(local, document->scope);
    struct vr_report *report;

    if (record_shard(table, options, shard, document) != 0 ||
        (report = vr_report_make(table, options, &local)) == NULL)
        return -1;
    record_job(report, document);
    vr_meta_add(document, "draws", "%zu", report->draws);
    vr_meta_add(document, "chains", "%zu", report->chains);
    record_tails(report, document);
    vr_meta_copy(document, &report->meta, "warning");
    vr_meta_copy(document, &report->meta, "note");
    if (report->adjusted && vr_meta_get(&report->meta, "quantiles") != NULL)
        vr_meta_add(document, "note",
                    "the summaries of shards leave out the sds and quantiles that were fitted");
    vr_meta_add(document, "row", "%s", HEADER);
    for (size_t i = 0; i < report->count; i++)
        record_row(&report->estimates[i], document);
    return vr_check_memory(&local);
}

/* The shards that have draws of one integrand. */
struct parts {
    struct vr_estimate *items;
    size_t count;
    size_t still_chain; /* the first of a shard in which it never moves, or VR_NONE */
};

/* Chains are numbered on through the shards; `before` came in earlier ones. */
static void add_part(struct vr_estimate *part, size_t before, struct parts *parts,
                     struct vr_estimate *whole)
{
    struct members ours = members_of(part), theirs = members_of(whole);

    for (size_t i = 0; i < CHAINS; i++)
        if (*ours.chains[i] != VR_NONE)
            *theirs.chains[i] = vr_min(*theirs.chains[i], before + *ours.chains[i]);
    if (part->constant && part->draws > 1)
        parts->still_chain = vr_min(parts->still_chain, before);
    whole->mixing.continuous |= part->mixing.continuous;
    if (whole->mixing.continuous)
        whole->mixing.stuck_chain = vr_min(whole->mixing.stuck_chain, parts->still_chain);
    whole->name = part->name;
    whole->method = part->method;
    whole->missing += part->missing;
    if (part->draws > 0)
        parts->items[parts->count++] = *part;
}

static int add_summary(const struct vr_meta *summary, struct parts *parts, struct vr_report *report,
                       struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_strings rows = vr_meta_all(summary, "row", &local);
    size_t draws = 0, chains = 0;

    if (vr_meta_count(summary, "draws", 1, VR_NONE / 2, &draws, scope) != 0 ||
        vr_meta_count(summary, "chains", 1, VR_NONE / 2, &chains, scope) != 0)
        return -1;
    if (draws == 0 || chains == 0 || rows.count != report->count + 1 ||
        !vr_starts_with(HEADER, rows.items[0]))
        return vr_fail(scope,
                       "it should count its draws and chains, and have %zu rows under a header",
                       report->count);
    for (size_t i = 0; i < report->count; i++) {
        struct vr_estimate part;

        if (read_row(rows.items[i + 1], &part, scope) != 0)
            return -1;
        if ((part.method != NULL) != report->adjusted)
            return vr_fail(scope, "the method of %s does not go with its fit", part.name);
        add_part(&part, report->chains, &parts[i], &report->estimates[i]);
    }
    report->draws += draws;
    report->chains += chains;
    for (const struct vr_entry *line = summary->entries; line < summary->entries + summary->count;
         line++)
        if (vr_among(line->key, (const char *const[]){"warning", "note", NULL}) &&
            !vr_meta_has(&report->meta, line->key, line->value))
            vr_meta_add(&report->meta, line->key, "%s", line->value);
    return 0;
}

struct vr_report *vr_summaries_merge(const struct vr_input *input,
                                     const struct vr_report_options *options,
                                     struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t shard_count = 0;
    const struct vr_origin *shards = vr_shards_read(input, VR_SUMMARY, &shard_count, &local);
    struct vr_report *report = VR_NEW(scope, struct vr_report, 1);

    if (shards == NULL || report == NULL)
        return NULL;

    size_t count = vr_max(vr_meta_all(&shards[0].meta, "row", &local).count, 2) - 1;
    struct parts *parts = VR_NEW(&local, struct parts, count);
    *report = (struct vr_report){
        .options = *options,
        .adjusted = vr_meta_get(&shards[0].meta, VR_JOB "fit") != NULL,
        .meta = vr_meta_nested(&shards[0].meta, VR_JOB, scope),
        .estimates = VR_NEW(scope, struct vr_estimate, count),
        .count = count,
    };
    for (size_t i = 0; vr_check_memory(scope) == 0 && i < count; i++) {
        report->estimates[i] = vr_estimate_blank(NULL);
        parts[i] = (struct parts){.items = VR_NEW(&local, struct vr_estimate, shard_count),
                                  .still_chain = VR_NONE};
    }
    if (vr_check_memory(scope) != 0)
        return NULL;
    for (size_t s = 0; s < shard_count; s++)
        if (add_summary(&shards[s].meta, parts, report, scope) != 0 ||
            add_tails(&shards[s].meta, shard_count, report, scope) != 0) {
            vr_shard_damaged(&shards[s], scope);
            return NULL;
        }
    for (size_t i = 0; i < count; i++)
        if (parts[i].count > 0)
            vr_estimates_pool(parts[i].items, parts[i].count, options->level,
                              &report->estimates[i]);
    vr_report_remark(report, scope);
    return vr_check_memory(scope) != 0 ? NULL : report;
}
