/* The stages are those of the tools, and so are the results. */
#include <math.h>
#include <stdlib.h>

#include "api/options.h"
#include "api/vr.h"
#include "base/workspace.h"
#include "fit/apply.h"
#include "io/read/load.h"
#include "io/stream/writer.h"
#include "io/table/builder.h"
#include "report/format/records.h"
#include "stats/linalg.h"

static const char ARRAYS[] = "the arrays";

struct vr_analysis {
    struct vr_context context;
    struct vr_scope given, found; /* what the caller gave, and the results of the last run */
    struct vr_options options;
    struct vr_strings paths;
    struct vr_output *arrays; /* the chains that came as arrays; its path is among the others */
    const char *arrays_path;
    bool incomplete; /* a chain could not be added, so no result would be the one asked for */
    struct vr_records records, statistics;
    struct vr_strings warnings;
};

struct vr_analysis *vr_analysis_new(void)
{
    struct vr_analysis *analysis = calloc(1, sizeof *analysis);

    if (analysis == NULL)
        return NULL;
    vr_numerics_start();
    analysis->given.context = analysis->found.context = &analysis->context;
    analysis->paths.scope = &analysis->given;
    analysis->options = vr_options_default(&analysis->given);
    return analysis;
}

void vr_analysis_free(struct vr_analysis *analysis)
{
    if (analysis == NULL)
        return;
    vr_scope_close(&analysis->found);
    vr_scope_close(&analysis->given);
    free(analysis);
}

int vr_analysis_set(struct vr_analysis *analysis, const char *option, const char *value)
{
    return vr_options_set(&analysis->options, option, value, &analysis->given);
}

int vr_analysis_add_file(struct vr_analysis *analysis, const char *path)
{
    vr_strings_add(&analysis->paths, vr_format(&analysis->given, "%s", path));
    return vr_check_memory(&analysis->given);
}

static struct vr_table *tabulate(const char *const *names, size_t columns, const double *values,
                                 size_t rows, struct vr_scope *scope)
{
    struct vr_table *table = vr_table_new(vr_spool_new(scope), scope);
    struct vr_origin *origin = vr_origin_new(ARRAYS, scope);
    struct vr_builder builder;

    if (vr_check_memory(scope) != 0)
        return NULL;
    for (size_t c = 0; c < columns; c++)
        if (vr_table_add_column(table, vr_printable(scope, names[c])) != 0)
            return NULL;
    if (vr_builder_start(&builder, table, scope) != 0)
        return NULL;
    for (size_t r = 0; r < rows; r++) {
        struct vr_block row = {.values = (double *)values + r * columns, .rows = 1, .stride = 1};

        if (vr_builder_add(&builder, &row) != 0)
            return NULL;
    }
    if (vr_builder_flush(&builder) != 0 || vr_table_add_chain(table, rows, origin) != 0)
        return NULL;
    return table;
}

static int store_chain(struct vr_analysis *analysis, const struct vr_table *table)
{
    if (analysis->arrays == NULL) {
        analysis->arrays = vr_output_temporary(&analysis->arrays_path, &analysis->given);
        if (analysis->arrays == NULL || vr_analysis_add_file(analysis, analysis->arrays_path) != 0)
            return -1;
    }
    return vr_write_table(analysis->arrays, true, table, table->scope);
}

int vr_analysis_add_chain(struct vr_analysis *analysis, const char *const *names, size_t columns,
                          const double *values, size_t rows)
{
    VR_LOCAL(local, &analysis->given);

    if (rows == 0 || columns == 0)
        return vr_misuse(&local, "the chain is empty; give at least one row and one column");

    const struct vr_table *table = tabulate(names, columns, values, rows, &local);
    int status = table != NULL ? store_chain(analysis, table) : -1;
    analysis->incomplete |= status != 0;
    return status;
}

static const struct vr_table *adjust(const struct vr_analysis *analysis, struct vr_scope *scope)
{
    const struct vr_input input = {.paths = analysis->paths.items,
                                   .path_count = analysis->paths.count};
    const struct vr_table *table = vr_read_chains(&input, vr_spool_new(scope), scope);

    if (table == NULL)
        return NULL;
    for (size_t c = 0; c < table->chain_count; c++)
        if (vr_equal(table->chains[c].origin->name, analysis->arrays_path))
            table->chains[c].origin->name = ARRAYS;
    return vr_fit_and_apply(table, &analysis->options.fit, scope);
}

int vr_analysis_run(struct vr_analysis *analysis)
{
    struct vr_scope *scope = &analysis->found;

    vr_scope_close(scope);
    analysis->records = analysis->statistics = (struct vr_records){0};
    analysis->warnings = (struct vr_strings){0};
    analysis->context.threads = analysis->options.threads;
    if (analysis->incomplete)
        return vr_misuse(scope, "a chain could not be added; start a new analysis");
    if (analysis->paths.count == 0)
        return vr_misuse(scope, "there is no input; add a file or a chain first");
    if (vr_claim_workspace(scope) != 0 || vr_check_request(&analysis->options.fit, scope) != 0)
        return -1;
    analysis->options.report.posterior = analysis->options.fit.quantiles != NULL;
    analysis->options.report.posterior_quantiles = analysis->options.fit.quantiles;

    const struct vr_table *adjusted = adjust(analysis, scope);
    const struct vr_report *report =
        adjusted != NULL ? vr_report_make(adjusted, &analysis->options.report, scope) : NULL;
    if (report == NULL)
        return -1;
    analysis->records = vr_records_of_means(report, scope);
    if (report->options.posterior)
        analysis->statistics = vr_report_records(report, scope);
    analysis->warnings = report->warnings;
    return vr_check_memory(scope);
}

static const char *item(const struct vr_strings *strings, size_t index)
{
    return index < strings->count ? strings->items[index] : NULL;
}

const char *vr_analysis_name(const struct vr_analysis *analysis, size_t index)
{
    return item(&analysis->records.names, index);
}

const char *vr_analysis_warning(const struct vr_analysis *analysis, size_t index)
{
    return item(&analysis->warnings, index);
}

double vr_analysis_get(const struct vr_analysis *analysis, size_t index, const char *column)
{
    return vr_record_value(&analysis->records, index, column);
}

static size_t statistics_each(const struct vr_analysis *analysis)
{
    return analysis->statistics.names.count / vr_max(analysis->records.names.count, 1);
}

const char *vr_analysis_statistic(const struct vr_analysis *analysis, size_t index)
{
    return index < statistics_each(analysis) ? analysis->statistics.statistics.items[index] : NULL;
}

double vr_analysis_get_statistic(const struct vr_analysis *analysis, size_t index,
                                 const char *statistic, const char *column)
{
    size_t each = statistics_each(analysis);

    for (size_t k = 0; index < analysis->records.names.count && k < each; k++)
        if (vr_equal(vr_analysis_statistic(analysis, k), statistic))
            return vr_record_value(&analysis->statistics, index * each + k, column);
    return NAN;
}

const char *vr_analysis_error(const struct vr_analysis *analysis)
{
    return analysis->context.message;
}
