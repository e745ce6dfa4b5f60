#include "fit/statistic/settle.h"

#include <math.h>

#include "base/pipeline.h"
#include "fit/statistic/quantile.h"
#include "stats/series.h"

/* Each of these returns 1 if the statistic stands, 0 if it does not, and -1 on failure. */
static int settle_spread(struct vr_settler *settler, struct vr_statistic_fit *statistic)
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
    double doubt = 2 * pow(settler->mean_error / statistic->knot, 2);
    double error =
        vr_allow_for_statistic(statistic, &settler->trial, settler->exposure, &verdict, doubt);
    return error < verdict.plain_error && vr_scale_allowance(statistic, 0);
}

static int settle_threshold(struct vr_settler *settler, struct vr_statistic_fit *statistic)
{
    const struct vr_marginal *marginal = &settler->marginal;
    struct vr_verdict verdict;

    statistic->offset = 0;
    statistic->slope = 1;
    statistic->probability = vr_distribution(marginal->values.values, marginal->weights,
                                             marginal->values.count, statistic->point);
    if (marginal->proxies.count == 0 || !vr_has_draws_beyond(settler, statistic->probability))
        return 0;

    int status = vr_try_jump(settler, statistic, &verdict);
    if (status <= 0)
        return status;

    double doubt = vr_mismatch_error(marginal, statistic->point);
    double error =
        vr_allow_for_statistic(statistic, &settler->trial, settler->exposure, &verdict, doubt);
    return verdict.mean > 0 && verdict.mean < 1 &&
           (statistic->rival == 0 || fmax(verdict.error, doubt) < statistic->rival) &&
           error < verdict.plain_error && vr_scale_allowance(statistic, 0);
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
    static int (*const settle[])(struct vr_settler *, struct vr_statistic_fit *) = {
        [VR_OF_SPREAD] = settle_spread,
        [VR_OF_QUANTILE] = vr_settle_quantile,
        [VR_OF_THRESHOLD] = settle_threshold,
    };
    VR_LOCAL(local, task->scope);
    const struct settling *settling = task->job;
    struct vr_variable_fit *variable = &settling->fits->variables[task->index];
    const struct vr_survey *survey = &settling->store.draws.integrand_survey[variable->integrand];
    struct vr_settler settler = {
        .trial = {.variable = variable,
                  .store = &settling->store,
                  .stored_fits = settling->stored_fits,
                  .refit = settling->refit},
        .marginal = {.weights = settling->weights, .ess = settling->rows / survey->time},
        .survey = survey,
        .scope = &local,
    };
    int usable = survey->finite && !survey->constant ? vr_look_at_variable(&settler) : 0;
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
