#include "control/data/column_stats.h"

#include <float.h>
#include <math.h>

#include "base/pipeline.h"
#include "control/data/blocks.h"
#include "stats/linalg.h"
#include "stats/series.h"

enum { MOST_BATCHES = 8000, CHUNK = 4000 };

struct surveyor {
    double chunk[CHUNK + 1], batches[MOST_BATCHES], work[MOST_BATCHES];
};

/* values[-1] is the row before, and all are less the column's first value. */
static void add_chunk(const double *values, size_t rows, struct vr_survey *survey)
{
    double least = survey->least, greatest = survey->greatest;
    size_t moves = 0;

    for (size_t r = 0; r < rows; r++) {
        least = values[r] < least ? values[r] : least;
        greatest = values[r] > greatest ? values[r] : greatest;
        moves += values[r] != (values - 1)[r];
    }
    survey->least = least;
    survey->greatest = greatest;
    survey->moves += moves;
    survey->mean += vr_sum(rows, values);
    survey->sd += vr_dot(rows, values, values);
}

/* The autocorrelation time, from the means of batches of `length` rows. */
static double time_from_batches(struct surveyor *surveyor, size_t count, size_t length,
                                double variance, struct vr_scope *scope)
{
    struct vr_series series = {
        .values = surveyor->batches, .count = count, .lengths = &count, .chains = 1};
    double ess, mean = vr_mean(series.values, NULL, count);
    double error = vr_mean_error(&series, NULL, mean, surveyor->work, &ess, scope);

    return fmax(1, error * error * (double)count / (double)length / variance);
}

static int survey_column(const struct vr_table *table, size_t column, struct surveyor *surveyor,
                         struct vr_survey *survey, struct vr_scope *scope)
{
    size_t rows = table->rows, length = vr_divide_up(rows, MOST_BATCHES);
    double *values = surveyor->chunk + 1, origin = 0;

    memset(surveyor->batches, 0, vr_divide_up(rows, length) * sizeof(double));
    values[-1] = 0;
    for (size_t first = 0; first < rows; first += CHUNK) {
        size_t count = vr_min(CHUNK, rows - first);

        if (vr_table_read(table, column, first, count, values, scope) != 0)
            return -1;
        origin = first == 0 ? values[0] : origin;
        for (size_t r = 0; r < count; r++)
            values[r] -= origin;
        add_chunk(values, count, survey);
        for (size_t r = 0, piece; r < count; r += piece) {
            piece = vr_min(count - r, length - (first + r) % length);
            surveyor->batches[(first + r) / length] += vr_sum(piece, values + r);
        }
        values[-1] = values[count - 1];
    }

    double mean = survey->mean / (double)rows,
           variance = fmax(0, survey->sd / (double)rows - mean * mean);
    survey->finite = isfinite(survey->sd);
    survey->constant =
        survey->greatest - survey->least <= 4 * DBL_EPSILON * fabs(origin) || variance == 0;
    survey->time = survey->finite && !survey->constant
                       ? time_from_batches(surveyor, rows / length, length, variance, scope)
                       : 1;
    survey->mean = origin + mean;
    survey->sd = sqrt(variance);
    survey->least += origin;
    survey->greatest += origin;
    return 0;
}

struct surveying {
    const struct vr_table *table;
    struct vr_columns columns;
    struct vr_survey *results; /* by column */
};

static int survey_next(struct vr_task *task)
{
    const struct surveying *surveying = task->job;
    size_t column = surveying->columns.at[task->index];

    return survey_column(surveying->table, column, task->worker, &surveying->results[column],
                         task->scope);
}

/* Reading a column that is not finite finds the row to blame. */
static int blame_row(const struct vr_draws *draws, size_t column, struct vr_scope *scope)
{
    const struct vr_needs needs = {.columns = {.at = &column, .count = 1}};
    struct vr_rows rows;

    if (vr_rows_start(&rows, draws, &needs, CHUNK, scope) != 0)
        return -1;
    for (size_t first = 0; first < draws->table->rows; first += rows.count)
        if (vr_rows_load(&rows, first, draws->table->rows, scope) != 0)
            return -1;
    return vr_fail(scope, "%s: the values of %s are too large to square; rescale it",
                   vr_table_source(draws->table), vr_table_name(draws->table, column));
}

static int summarise(struct vr_draws *draws, const struct vr_survey *results,
                     struct vr_scope *scope)
{
    const struct vr_columns *state = &draws->roles.state;

    for (size_t j = 0; j < state->count; j++) {
        draws->state_survey[j] = results[state->at[j]];
        if (!draws->state_survey[j].finite)
            return blame_row(draws, state->at[j], scope);
    }
    for (size_t i = 0; i < draws->integrands.count; i++)
        draws->integrand_survey[i] = results[draws->integrands.items[i].column];

    const struct vr_survey *surveys =
        state->count > 0 ? draws->state_survey : draws->integrand_survey;
    draws->time = 1;
    for (size_t j = 0; j < (state->count > 0 ? state->count : draws->integrands.count); j++) {
        draws->time = fmax(draws->time, surveys[j].time);
        draws->moves = vr_max(draws->moves, surveys[j].moves + 1);
    }
    if (state->count == 0)
        draws->moves = draws->table->rows;
    draws->ess = (double)draws->table->rows / draws->time;
    return 0;
}

int vr_draws_survey(struct vr_draws *draws)
{
    static const struct vr_pipeline pipeline = {.worker_size = sizeof(struct surveyor),
                                                .work = survey_next};
    VR_LOCAL(local, draws->scope);
    const struct vr_columns *state = &draws->roles.state;

    if (draws->state_survey != NULL)
        return 0;

    struct surveying surveying = {.table = draws->table,
                                  .results = VR_NEW(&local, struct vr_survey, draws->table->width)};
    bool *listed = VR_NEW(&local, bool, draws->table->width);
    draws->state_survey = VR_NEW(draws->scope, struct vr_survey, state->count);
    draws->integrand_survey = VR_NEW(draws->scope, struct vr_survey, draws->integrands.count);
    if (vr_check_memory(&local) != 0)
        return -1;
    for (size_t i = 0; i < state->count + draws->integrands.count; i++) {
        size_t column =
            i < state->count ? state->at[i] : draws->integrands.items[i - state->count].column;

        if (!listed[column] && vr_columns_add(&surveying.columns, column, &local) != 0)
            return -1;
        listed[column] = true;
    }
    if (vr_pipeline_run(&pipeline, &surveying, surveying.columns.count, &local) != 0)
        return -1;
    return summarise(draws, surveying.results, &local);
}

int vr_draws_set_state(struct vr_draws *draws, struct vr_columns state)
{
    draws->state_survey = NULL;
    draws->moves = 0;
    return vr_roles_set_state(draws->table, &draws->roles, state, draws->scope) != 0
               ? -1
               : vr_draws_survey(draws);
}
