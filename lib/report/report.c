#include "report/report.h"

#include <float.h>
#include <math.h>

#include "base/number.h"
#include "base/pipeline.h"
#include "io/table/weights.h"
#include "report/estimate/integrands.h"
#include "report/estimate/plot_data.h"
#include "stats/linalg.h"

/* Threads beyond the second are used only while their buffers stay within this. */
enum { BUFFER_BYTES = 130 << 20, BUFFERS = 5 };

/* The standard deviations whose squares, and the sums of those, keep all their digits. */
static const double LEAST_SD = 1e-135, GREATEST_SD = 1e140;

struct reporting {
    struct vr_report *report;
    struct vr_integrands integrands;
    size_t groups; /* estimates for each integrand */
    size_t longest;
    struct vr_scores scores;
    const double *weights;
};

struct buffers {
    double *values, *weights, *work, *sorted;
    uint64_t *items;
    size_t *lengths;
};

static int start_buffers(struct vr_task *task)
{
    const struct reporting *reporting = task->job;
    size_t rows = reporting->longest;

    *(struct buffers *)task->worker = (struct buffers){
        .values = VR_NEW(task->scope, double, rows),
        .weights = reporting->weights != NULL ? VR_NEW(task->scope, double, rows) : NULL,
        .work = VR_NEW(task->scope, double, rows),
        .sorted = VR_NEW(task->scope, double, rows),
        .items = VR_NEW(task->scope, uint64_t, rows),
        .lengths = VR_NEW(task->scope, size_t, reporting->integrands.table->chain_count),
    };
    return 0;
}

/* Read a column of some chains into the buffers, without its missing values. */
static int load(const struct vr_task *task, size_t column, struct vr_series *series,
                struct vr_estimate *estimate)
{
    const struct reporting *reporting = task->job;
    const struct buffers *buffers = task->worker;
    const struct vr_table *table = reporting->integrands.table;
    size_t first = estimate->chain > 0 ? estimate->chain - 1 : 0, kept = 0, missing = 0, odd = 0;

    *series = (struct vr_series){.values = buffers->values,
                                 .lengths = buffers->lengths,
                                 .chains = estimate->chain > 0 ? 1 : table->chain_count};
    for (size_t c = 0; c < series->chains; c++) {
        const struct vr_chain *chain = &table->chains[first + c];
        double *values = buffers->values + kept;
        size_t before = kept;

        if (vr_table_read(table, column, chain->first, chain->rows, values, task->scope) != 0)
            return -1;
        if (buffers->weights == NULL && isfinite(vr_sum(chain->rows, values)))
            kept += chain->rows;
        else
            for (size_t r = 0; r < chain->rows; r++) {
                if (vr_is_missing(values[r])) {
                    missing++;
                    continue;
                }
                odd += isfinite(values[r]) ? 0 : 1;
                if (buffers->weights != NULL)
                    buffers->weights[kept] = reporting->weights[chain->first + r];
                buffers->values[kept++] = values[r];
            }
        buffers->lengths[c] = kept - before;
    }
    estimate->draws = series->count = kept;
    estimate->missing = missing;
    estimate->non_finite += odd;
    return 0;
}

static void measure_plain(const struct vr_task *task, const struct vr_series *series,
                          struct vr_estimate *estimate)
{
    const struct reporting *reporting = task->job;
    const struct vr_report_options *options = &reporting->report->options;
    const struct buffers *buffers = task->worker;
    const double *weights = buffers->weights;
    size_t count = series->count;

    estimate->constant = vr_is_constant(series->values, count);
    estimate->sd = sqrt(vr_variance(series->values, weights, count, estimate->plain));
    estimate->out_of_range =
        !estimate->constant && !(estimate->sd > LEAST_SD && estimate->sd < GREATEST_SD);
    if (estimate->out_of_range)
        estimate->sd = NAN;
    else
        estimate->plain_se = vr_mean_error(series, weights, estimate->plain, buffers->work,
                                           &estimate->series.ess, task->scope);
    estimate->series.error = estimate->plain_se;

    struct vr_order order =
        vr_sort(series->values, count, buffers->items, (uint64_t *)buffers->sorted);
    if (!estimate->constant)
        estimate->mixing = vr_measure_mixing(series, &order, &reporting->scores, buffers->sorted,
                                             buffers->work, task->scope);
    for (size_t i = 0; i < options->quantiles.count; i++)
        estimate->extras[i] = vr_quantile(&order, weights, options->quantiles.values[i]);
    for (size_t i = 0; i < options->cdf.count; i++)
        estimate->extras[options->quantiles.count + i] =
            vr_distribution(series->values, weights, count, options->cdf.values[i]);
}

/* Portier and Segers: the residual sum of squares over its degrees of freedom, over n. */
static double least_squares_error(const struct vr_series *series,
                                  const struct vr_estimate *estimate)
{
    double count = (double)series->count;
    double squares =
        (count - 1) * vr_variance(series->values, NULL, series->count, estimate->estimate);

    return sqrt(squares / estimate->allowance.freedom / count);
}

static void measure_adjusted(const struct vr_task *task, const struct vr_series *series,
                             struct vr_estimate *estimate)
{
    const struct buffers *buffers = task->worker;

    estimate->series.error = vr_mean_error(series, buffers->weights, estimate->estimate,
                                           buffers->work, &estimate->series.ess, task->scope);
    if (estimate->allowance.freedom > 0)
        estimate->series.error = least_squares_error(series, estimate);
    else if (vr_is_constant(series->values, series->count))
        estimate->series.error = 0;
}

static int measure(struct vr_task *task)
{
    const struct reporting *reporting = task->job;
    const struct buffers *buffers = task->worker;
    const struct vr_integrand *integrand =
        &reporting->integrands.items[task->index / reporting->groups];
    struct vr_estimate *estimate = &reporting->report->estimates[task->index];
    struct vr_series series;

    if (load(task, integrand->plain, &series, estimate) != 0)
        return -1;
    estimate->weight =
        buffers->weights != NULL ? vr_sum(series.count, buffers->weights) : (double)series.count;
    estimate->plain = vr_mean(series.values, buffers->weights, series.count);
    estimate->estimate = estimate->series.mean = estimate->plain;
    if (series.count == 0 || estimate->non_finite > 0 || !isfinite(estimate->plain))
        return 0;
    measure_plain(task, &series, estimate);
    if (estimate->plot_data != NULL && !estimate->out_of_range)
        vr_plot_data_start(estimate->plot_data, &series, estimate->series.ess, buffers->weights,
                           buffers->work);

    if (integrand->adjusted != integrand->plain) {
        if (load(task, integrand->adjusted, &series, estimate) != 0)
            return -1;
        estimate->estimate = estimate->series.mean =
            vr_mean(series.values, buffers->weights, series.count);
        if (!isfinite(estimate->estimate))
            return 0;
        measure_adjusted(task, &series, estimate);
        if (estimate->plot_data != NULL && !vr_equal(estimate->method, VR_NO_METHOD))
            vr_plot_data_add_adjusted(estimate->plot_data, &series, buffers->weights,
                                      buffers->work);
    }
    vr_estimate_conclude(estimate, reporting->report->options.level);
    return 0;
}

static int lay_out_estimates(struct reporting *reporting, struct vr_scope *scope)
{
    struct vr_report *report = reporting->report;
    const struct vr_integrands *integrands = &reporting->integrands;
    bool apart = report->options.per_chain || report->options.replicates;
    size_t extras = report->options.quantiles.count + report->options.cdf.count;

    reporting->groups = apart ? report->chains : 1;
    report->count = integrands->count * reporting->groups;
    report->estimates = VR_NEW(scope, struct vr_estimate, report->count);
    double *values = VR_NEW(scope, double, (report->count * extras));
    size_t plotted = report->options.plots && !report->options.replicates
                         ? vr_min(report->count, VR_MOST_PLOTTED)
                         : 0;
    struct vr_plot_data *plots = VR_NEW(scope, struct vr_plot_data, plotted);
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t i = 0; i < report->count * extras; i++)
        values[i] = NAN;
    for (size_t i = 0; i < report->count; i++) {
        const struct vr_integrand *integrand = &integrands->items[i / reporting->groups];
        struct vr_estimate *estimate = &report->estimates[i];
        size_t group = i % reporting->groups;

        *estimate = vr_estimate_blank(integrand->name);
        estimate->chain = apart ? group + 1 : 0;
        estimate->extras = values + i * extras;
        estimate->plot_data = i < plotted ? &plots[i] : NULL;
        vr_integrand_describe(integrands, integrand, group, apart ? 1 : report->chains, estimate);
    }
    return 0;
}

static int prepare_shared(struct reporting *reporting, struct vr_scope *scope)
{
    const struct vr_table *table = reporting->integrands.table;
    const struct vr_roles *roles = &reporting->integrands.roles;
    size_t *lengths = VR_NEW(scope, size_t, table->chain_count);
    double effective;

    if (lengths == NULL || vr_check_weights(table, roles, &effective, scope) != 0)
        return -1;
    if (table->rows > INT32_MAX)
        return vr_fail(scope, "%s: more than 2^31 rows; report on shards with --partial",
                       vr_table_source(table));
    if (roles->weight != VR_NONE) {
        reporting->weights = vr_table_load(table, roles->weight, scope);
        if (effective < 100 && effective < (double)table->rows / 4)
            vr_meta_add(&reporting->report->meta, "warning",
                        "a few rows carry nearly all the weight (they are worth %.0f equal rows), "
                        "so the errors cannot be trusted",
                        effective);
    }
    for (size_t c = 0; c < table->chain_count; c++) {
        lengths[c] = table->chains[c].rows;
        reporting->longest =
            reporting->groups > 1 ? vr_max(reporting->longest, lengths[c]) : table->rows;
    }
    return vr_scores_prepare(
        &reporting->scores,
        &(struct vr_series){.lengths = lengths, .chains = table->chain_count / reporting->groups},
        scope);
}

static int compare_replicates(struct vr_report *report, struct vr_scope *scope)
{
    size_t chains = report->chains;
    double *adjusted = VR_NEW(scope, double, chains), *plain = VR_NEW(scope, double, chains);

    report->spread_count = report->count / chains;
    report->spreads = VR_NEW(scope, struct vr_spread, report->spread_count);
    for (size_t i = 0; vr_check_memory(scope) == 0 && i < report->spread_count; i++) {
        struct vr_spread *spread = &report->spreads[i];

        for (size_t c = 0; c < chains; c++) {
            adjusted[c] = report->estimates[i * chains + c].estimate;
            plain[c] = report->estimates[i * chains + c].plain;
        }
        spread->name = report->estimates[i * chains].name;
        spread->replicates = (double)chains;
        spread->mean = vr_mean(adjusted, NULL, chains);
        spread->plain_mean = vr_mean(plain, NULL, chains);
        spread->plain_variance = vr_variance(plain, NULL, chains, spread->plain_mean);
        double rounding = pow(DBL_EPSILON, 2) * (pow(spread->mean, 2) + spread->plain_variance);
        spread->variance = vr_larger(vr_variance(adjusted, NULL, chains, spread->mean),
                                     spread->plain_variance > 0 ? rounding : 0);
        spread->se = sqrt(spread->variance / (double)chains);
        spread->vrf = spread->plain_variance > 0 ? spread->plain_variance / spread->variance : NAN;
    }
    return vr_check_memory(scope);
}

static bool chains_share_a_fit(const struct vr_table *table)
{
    for (size_t c = 1; c < table->chain_count; c++)
        if (vr_equal(vr_meta_get(&table->chains[c].origin->meta, "fit"),
                     vr_meta_get(&table->chains[c - 1].origin->meta, "fit")))
            return true;
    return false;
}

struct vr_report *vr_report_make(const struct vr_table *table,
                                 const struct vr_report_options *options, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_report *report = VR_NEW(scope, struct vr_report, 1);
    struct reporting reporting = {.report = report};

    if (options->replicates && table->chain_count < 2) {
        vr_fail(scope, "%s: --replicates needs several chains, and this is one; give more",
                vr_table_source(table));
        return NULL;
    }
    if (report == NULL ||
        vr_integrands_find(table, &options->integrands, &reporting.integrands, scope) != 0)
        return NULL;
    *report = (struct vr_report){
        .options = *options,
        .adjusted = reporting.integrands.outcomes != NULL,
        .draws = table->rows,
        .chains = table->chain_count,
        .meta = reporting.integrands.roles.meta,
    };
    if (lay_out_estimates(&reporting, scope) != 0 || prepare_shared(&reporting, &local) != 0)
        return NULL;

    const struct vr_pipeline pipeline = {
        .title = "summarising",
        .worker_size = sizeof(struct buffers),
        .most_threads =
            vr_max(2, BUFFER_BYTES / (BUFFERS * sizeof(double) * vr_max(reporting.longest, 1))),
        .start = start_buffers,
        .work = measure,
    };
    if (vr_pipeline_run(&pipeline, &reporting, report->count, scope) != 0 ||
        (options->replicates && compare_replicates(report, scope) != 0))
        return NULL;
    if (reporting.groups > 1 && chains_share_a_fit(table))
        vr_meta_add(&report->meta, "note",
                    "the chains shared one fit, so their estimates leave out its variation from "
                    "chain to chain; vr-fit --per-chain gives each its own");
    vr_report_remark(report, scope);
    return vr_check_memory(scope) != 0 ? NULL : report;
}
