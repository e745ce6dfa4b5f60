#include "report/estimate/measure.h"

#include "base/number.h"
#include "base/pipeline.h"
#include "io/table/weights.h"
#include "report/estimate/plot_data.h"
#include "report/estimate/statistics.h"
#include "stats/linalg.h"
#include "stats/spread.h"

/* Threads beyond the second are used only while their buffers stay within this. */
enum { BUFFER_BYTES = 130 << 20, BUFFERS = 5 };

/* The standard deviations whose squares, and the sums of those, keep all their digits. */
static const double LEAST_SD = 1e-135, GREATEST_SD = 1e140;

struct measuring {
    struct vr_report *report;
    const struct vr_integrands *integrands;
    size_t groups; /* estimates for each integrand */
    size_t longest;
    struct vr_scores scores;
    const double *weights;
};

struct buffers {
    double *values, *weights, *work, *sorted;
    uint64_t *items;
    size_t *lengths;
    double least, greatest; /* of the plain draws */
};

static int start_buffers(struct vr_task *task)
{
    const struct measuring *measuring = task->job;
    size_t rows = measuring->longest;

    *(struct buffers *)task->worker = (struct buffers){
        .values = VR_NEW(task->scope, double, rows),
        .weights = measuring->weights != NULL ? VR_NEW(task->scope, double, rows) : NULL,
        .work = VR_NEW(task->scope, double, rows),
        .sorted = VR_NEW(task->scope, double, rows),
        .items = VR_NEW(task->scope, uint64_t, rows),
        .lengths = VR_NEW(task->scope, size_t, measuring->integrands->table->chain_count),
    };
    return 0;
}

/* Read a column of some chains into the buffers, without its missing values. */
static int load(const struct vr_task *task, size_t column, struct vr_series *series,
                struct vr_estimate *estimate)
{
    const struct measuring *measuring = task->job;
    const struct buffers *buffers = task->worker;
    const struct vr_table *table = measuring->integrands->table;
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
                    buffers->weights[kept] = measuring->weights[chain->first + r];
                buffers->values[kept++] = values[r];
            }
        buffers->lengths[c] = kept - before;
    }
    estimate->draws = series->count = kept;
    estimate->missing = missing;
    estimate->non_finite += odd;
    return 0;
}

static void measure_plain_statistics(const struct vr_task *task, const struct vr_series *series,
                                     const struct vr_order *order, struct vr_estimate *estimate)
{
    const struct vr_report *report = ((const struct measuring *)task->job)->report;
    const struct vr_numbers *probabilities = &report->probabilities;
    struct buffers *buffers = task->worker;

    buffers->least = vr_value_of(order, 0);
    buffers->greatest = vr_value_of(order, order->count - 1);
    vr_statistic_start(&estimate->statistics[0],
                       vr_measure_sd(series, buffers->weights, estimate->plain, estimate->sd,
                                     buffers->work, task->scope));
    for (size_t k = 0; k < probabilities->count; k++) {
        struct vr_estimate *quantile = &estimate->statistics[1 + k];

        vr_statistic_start(quantile, vr_measure_quantile(series, order, buffers->weights,
                                                         probabilities->values[k], buffers->work,
                                                         task->scope));
        if (!isnan(quantile->plain_se))
            vr_quantile_interval(order, buffers->weights, probabilities->values[k],
                                 quantile->series.ess, report->options.level, &quantile->lower,
                                 &quantile->upper);
    }
    if (estimate->curve != NULL && !estimate->constant && !estimate->out_of_range)
        vr_distribution_curve_trace(estimate->curve, order, buffers->weights);
}

static void measure_plain(const struct vr_task *task, const struct vr_series *series,
                          struct vr_estimate *estimate)
{
    const struct measuring *measuring = task->job;
    const struct vr_report_options *options = &measuring->report->options;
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
        estimate->mixing = vr_measure_mixing(series, &order, &measuring->scores, buffers->sorted,
                                             buffers->work, task->scope);
    for (size_t i = 0; i < options->quantiles.count; i++)
        estimate->extras[i] = vr_quantile(&order, weights, options->quantiles.values[i]);
    for (size_t i = 0; i < options->cdf.count; i++)
        estimate->extras[options->quantiles.count + i] =
            vr_distribution(series->values, weights, count, options->cdf.values[i]);
    if (estimate->statistics != NULL)
        measure_plain_statistics(task, series, &order, estimate);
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

static int measure_statistics(const struct vr_task *task, const struct vr_integrand *integrand,
                              struct vr_estimate *estimate)
{
    const struct measuring *measuring = task->job;
    const struct vr_report *report = measuring->report;
    const struct buffers *buffers = task->worker;

    for (size_t k = 0; k <= report->probabilities.count; k++) {
        struct vr_estimate *statistic = &estimate->statistics[k];
        struct vr_series series;

        if (!vr_is_controlled(statistic))
            continue;
        if (load(task, vr_statistic_find(measuring->integrands, integrand, statistic->name),
                 &series, statistic) != 0)
            return -1;
        statistic->estimate = statistic->series.mean =
            vr_mean(series.values, buffers->weights, series.count);
        if (isfinite(statistic->estimate))
            measure_adjusted(task, &series, statistic);
    }
    vr_statistics_conclude(estimate, &report->probabilities, buffers->least, buffers->greatest,
                           report->options.level);
    return 0;
}

static int measure(struct vr_task *task)
{
    const struct measuring *measuring = task->job;
    const struct buffers *buffers = task->worker;
    const struct vr_integrand *integrand =
        &measuring->integrands->items[task->index / measuring->groups];
    struct vr_estimate *estimate = &measuring->report->estimates[task->index];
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
    if (estimate->statistics != NULL && measure_statistics(task, integrand, estimate) != 0)
        return -1;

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
    vr_estimate_conclude(estimate, measuring->report->options.level);
    return 0;
}

static int prepare_shared(struct measuring *measuring, struct vr_scope *scope)
{
    const struct vr_table *table = measuring->integrands->table;
    const struct vr_roles *roles = &measuring->integrands->roles;
    size_t *lengths = VR_NEW(scope, size_t, table->chain_count);
    double effective;

    if (lengths == NULL || vr_check_weights(table, roles, &effective, scope) != 0)
        return -1;
    if (table->rows > INT32_MAX)
        return vr_fail(scope, "%s: more than 2^31 rows; report on shards with --partial",
                       vr_table_source(table));
    if (roles->weight != VR_NONE) {
        measuring->weights = vr_table_load(table, roles->weight, scope);
        if (effective < 100 && effective < (double)table->rows / 4)
            vr_meta_add(&measuring->report->meta, "warning",
                        "a few rows carry nearly all the weight (they are worth %.0f equal rows), "
                        "so the errors cannot be trusted",
                        effective);
    }
    for (size_t c = 0; c < table->chain_count; c++) {
        lengths[c] = table->chains[c].rows;
        measuring->longest =
            measuring->groups > 1 ? vr_max(measuring->longest, lengths[c]) : table->rows;
    }
    return vr_scores_prepare(
        &measuring->scores,
        &(struct vr_series){.lengths = lengths, .chains = table->chain_count / measuring->groups},
        scope);
}

int vr_measure_estimates(const struct vr_integrands *integrands, struct vr_report *report,
                         struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct measuring measuring = {
        .report = report, .integrands = integrands, .groups = vr_rows_per_integrand(report)};

    if (prepare_shared(&measuring, &local) != 0)
        return -1;

    const struct vr_pipeline pipeline = {
        .title = "summarising",
        .worker_size = sizeof(struct buffers),
        .most_threads =
            vr_max(2, BUFFER_BYTES / (BUFFERS * sizeof(double) * vr_max(measuring.longest, 1))),
        .start = start_buffers,
        .work = measure,
    };
    return vr_pipeline_run(&pipeline, &measuring, report->count, scope);
}
