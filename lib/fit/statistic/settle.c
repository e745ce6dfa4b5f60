#include "fit/statistic/settle.h"

#include <math.h>

#include "base/pipeline.h"
#include "fit/statistic/allowance.h"
#include "fit/statistic/marginal.h"
#include "stats/series.h"

enum { MOST_STEPS = 4 };

/* The share by which a slope that is taken from the draws themselves may be wrong. */
static const double ROUGH_SLOPE = 0.3;
/* Effective draws beyond a point. */
static const double FEWEST_BEYOND = 3;

struct settler {
    struct vr_trial trial;
    struct vr_marginal marginal;
    const struct vr_survey *survey;
    double mean, mean_error; /* adjusted */
    struct vr_scope *scope;
};

/* Each of these returns 1 if the statistic stands, 0 if it does not, and -1 on failure. */
static int settle_spread(struct settler *settler, struct vr_statistic_fit *statistic)
{
    struct vr_verdict verdict;

    statistic->point = settler->mean;
    if (settler->trial.refit)
        statistic->knot = settler->survey->sd;
    if (vr_trial_run(&settler->trial, statistic, &verdict, settler->scope) != 0)
        return -1;
    if (!verdict.gained || !(verdict.mean > 0))
        return 0;
    statistic->offset = statistic->knot * sqrt(verdict.mean) / 2;
    statistic->slope = statistic->offset / verdict.mean;
    /* The error of the centre adds its square, which is within twice this 95 times in 100. */
    return vr_allow_for_statistic(statistic, &settler->trial, &verdict,
                                  2 * pow(settler->mean_error / statistic->knot, 2));
}

static int try_jump(struct settler *settler, struct vr_statistic_fit *statistic,
                    struct vr_verdict *verdict)
{
    statistic->knot = vr_knot_for(&settler->marginal, statistic->point);
    if (settler->trial.refit)
        statistic->reach = vr_reach_for(&settler->marginal, statistic->knot);
    if (!(fabs(statistic->knot) < VR_FARTHEST_KNOT))
        return 0;
    return vr_trial_run(&settler->trial, statistic, verdict, settler->scope) != 0 ? -1
                                                                                  : verdict->gained;
}

static bool has_draws_beyond(const struct settler *settler, double probability)
{
    return settler->marginal.ess * fmin(probability, 1 - probability) >= FEWEST_BEYOND;
}

static int settle_threshold(struct settler *settler, struct vr_statistic_fit *statistic)
{
    const struct vr_marginal *marginal = &settler->marginal;
    struct vr_verdict verdict;

    statistic->offset = 0;
    statistic->slope = 1;
    statistic->probability = vr_distribution(marginal->values.values, marginal->weights,
                                             marginal->values.count, statistic->point);
    if (marginal->proxies.count == 0 || !has_draws_beyond(settler, statistic->probability))
        return 0;

    int status = try_jump(settler, statistic, &verdict);
    if (status <= 0)
        return status;

    double doubt = vr_mismatch_error(marginal, statistic->point);
    return verdict.mean > 0 && verdict.mean < 1 &&
           (statistic->rival == 0 || fmax(verdict.error, doubt) < statistic->rival) &&
           vr_allow_for_statistic(statistic, &settler->trial, &verdict, doubt);
}

/* The slope of a quantile by its probability, and the share of it by which it may be wrong. */
struct slope {
    double value, doubt;
};

/* A point of the adjusted distribution function. */
struct reading {
    double point, share, error;
};

/* Take the slope between two readings, if they are far enough apart to show it. */
static void learn_slope(struct slope *slope, struct reading from, struct reading to)
{
    double rise = to.share - from.share, secant = (to.point - from.point) / rise;
    double noise = 2 * hypot(from.error, to.error) / fabs(rise);
    double bend = fabs(rise / fmin(to.share, 1 - to.share)) / 2;

    if (noise < ROUGH_SLOPE && secant > 0)
        *slope = (struct slope){.value = secant, .doubt = fmin(noise + bend, ROUGH_SLOPE)};
}

/*
 * The jumps of the indicator and its controls cancel, so the adjusted distribution function is
 * smooth, and Newton's method finds its root. One step from the plain quantile would keep a share
 * of the plain error, since the density is rough.
 */
static int settle_quantile(struct settler *settler, struct vr_statistic_fit *statistic)
{
    const struct vr_marginal *marginal = &settler->marginal;
    double wanted = statistic->probability, step_error;
    struct reading last = {0};
    struct vr_neighbours near;
    struct vr_verdict verdict;

    if (!has_draws_beyond(settler, wanted) || !vr_find_neighbours(marginal, wanted, &near))
        return 0;

    struct slope slope = {near.slope, ROUGH_SLOPE};
    statistic->point = vr_quantile(&marginal->values, marginal->weights, wanted);
    for (int step = 1;; step++) {
        int status = try_jump(settler, statistic, &verdict);

        if (status <= 0)
            return status;

        struct reading here = {statistic->point, verdict.mean, verdict.error};
        if (step > 1)
            learn_slope(&slope, last, here);
        /* The last step is left to the series, which takes it along this slope. */
        step_error = slope.doubt * fabs(wanted - here.share);
        if (step_error < here.error / 2 || step == MOST_STEPS)
            break;
        last = here;
        statistic->point =
            fmin(fmax(here.point + slope.value * (wanted - here.share), near.lowest), near.highest);
    }
    statistic->offset = statistic->point + slope.value * wanted;
    statistic->slope = -slope.value;

    double estimate = statistic->point + slope.value * (wanted - verdict.mean);
    double doubt =
        fmax(vr_mismatch_error(marginal, statistic->point), near.grain / slope.value / 2);
    /* Among the draws, an estimate is sure to be in the support. */
    return estimate > near.lowest && estimate < near.highest &&
           vr_allow_for_statistic(statistic, &settler->trial, &verdict, fmax(doubt, step_error));
}

static int sort_column(const struct vr_table *table, size_t column, struct vr_order *order,
                       struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const double *values = vr_table_load(table, column, scope);
    uint64_t *items = VR_NEW(scope, uint64_t, table->rows);
    uint64_t *spare = VR_NEW(&local, uint64_t, table->rows);

    if (values == NULL || vr_check_memory(scope) != 0)
        return -1;
    if (isfinite(vr_sum(table->rows, values)))
        *order = vr_sort(values, table->rows, items, spare);
    return 0;
}

/* Returns 0 if some values are not finite. */
static int look_at_variable(struct settler *settler)
{
    VR_LOCAL(local, settler->scope);
    const struct vr_store *store = settler->trial.store;
    const struct vr_stored *own = &store->integrands[settler->trial.variable->integrand];
    const struct vr_table *table = store->draws.table;
    double *adjusted = vr_table_load(table, own->mean, &local);
    struct vr_marginal *marginal = &settler->marginal;

    if (adjusted == NULL ||
        sort_column(table, own->values, &marginal->values, settler->scope) != 0 ||
        (own->field != VR_NONE &&
         sort_column(table, own->field + VR_PROXY, &marginal->proxies, settler->scope) != 0))
        return -1;
    if (marginal->values.count == 0 || (own->field != VR_NONE && marginal->proxies.count == 0))
        return 0;
    for (size_t r = 0; r < table->rows; r++)
        adjusted[r] = marginal->values.values[r] - adjusted[r];
    settler->mean = vr_mean(adjusted, marginal->weights, table->rows);
    settler->mean_error =
        sqrt(vr_variance(adjusted, marginal->weights, table->rows, settler->mean) / marginal->ess);
    return 1;
}

struct settling {
    struct vr_statistic_fits *fits;
    struct vr_store store;
    const double *weights;
    double rows; /* as many equal ones as the weights are worth */
    size_t stored_fits;
    bool refit;
};

static int settle_variable(struct vr_task *task)
{
    static int (*const settle[])(struct settler *, struct vr_statistic_fit *) = {
        [VR_OF_SPREAD] = settle_spread,
        [VR_OF_QUANTILE] = settle_quantile,
        [VR_OF_THRESHOLD] = settle_threshold,
    };
    VR_LOCAL(local, task->scope);
    const struct settling *settling = task->job;
    struct vr_variable_fit *variable = &settling->fits->variables[task->index];
    const struct vr_survey *survey = &settling->store.draws.integrand_survey[variable->integrand];
    struct settler settler = {
        .trial = {.variable = variable,
                  .store = &settling->store,
                  .stored_fits = settling->stored_fits,
                  .refit = settling->refit},
        .marginal = {.weights = settling->weights, .ess = settling->rows / survey->time},
        .survey = survey,
        .scope = &local,
    };
    int usable = survey->finite && !survey->constant ? look_at_variable(&settler) : 0;
    size_t kept = 0;

    if (usable < 0 || vr_trial_start(&settler.trial, &local) != 0)
        return -1;
    for (size_t s = 0; usable && s < variable->count; s++) {
        struct vr_statistic_fit *statistic = &variable->statistics[s];
        int status = settle[statistic->kind](&settler, statistic);

        if (status < 0)
            return -1;
        if (status > 0)
            variable->statistics[kept++] = *statistic;
    }
    variable->count = kept;
    return 0;
}

int vr_settle_statistics(struct vr_statistic_fits *fits, const struct vr_coefficients *coefficients,
                         const struct vr_draws *draws, bool refit, struct vr_scope *scope)
{
    static const struct vr_pipeline pipeline = {.work = settle_variable};
    VR_LOCAL(local, scope);
    size_t rows = draws->table->rows, kept = 0;
    struct settling settling = {.fits = fits,
                                .rows = (double)rows,
                                .stored_fits = vr_stored_fits(&coefficients->folds),
                                .refit = refit};

    /* Sorting takes fewer than 2^32 values. */
    if (rows > INT32_MAX || rows < 2 * draws->folds.cells)
        fits->count = 0;
    if (fits->count == 0)
        return 0;
    if (draws->roles.weight != VR_NONE) {
        if ((settling.weights = vr_table_load(draws->table, draws->roles.weight, &local)) == NULL)
            return -1;
        settling.rows = pow(vr_sum(rows, settling.weights), 2) /
                        vr_dot(rows, settling.weights, settling.weights);
    }
    if (vr_store_fill(&settling.store, fits, coefficients, draws, &local) != 0 ||
        vr_pipeline_run(&pipeline, &settling, fits->count, &local) != 0)
        return -1;
    for (size_t v = 0; v < fits->count; v++)
        if (fits->variables[v].count > 0)
            fits->variables[kept++] = fits->variables[v];
    fits->count = kept;
    return 0;
}
