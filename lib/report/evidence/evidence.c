#include "report/evidence/evidence.h"

#include <gsl/gsl_statistics_double.h>

#include "io/table/arrange.h"
#include "io/table/samplers.h"
#include "model/differentiate.h"
#include "report/evidence/bridge.h"
#include "report/evidence/fitted.h"
#include "report/evidence/normal.h"
#include "report/evidence/premises.h"
#include "stats/error.h"
#include "stats/grid.h"

/* Longer runs are thinned. */
enum { MOST_ROWS = 200000, MOST_VALUES = 20000000 };

/*
 * Root mean squares of the fit's misses. A parameter that is missing from the state leaves 0.7, so
 * more is allowed only where the state is the sampler's own.
 */
static const double ROUGH_FIT = 0.2, WORST_FIT = 0.5, WORST_FIT_OF_OWN_STATE = 1;
/* A fit puts up to about this share of its mean square miss where no draw checks it. */
static const double STRAY_MASS = 0.25;
static const double COARSEST_LP = 0.5;

#define USE_TARGET "for bridge sampling, give the model with -t or --logp"

struct job {
    const struct vr_evidence_request *request;
    struct vr_draws *draws;
    struct vr_support support;
    struct vr_sample sample;
    struct vr_balance balance;
    double bias; /* the size of those that the draws cannot show */
    struct vr_scope *scope;
};

static const struct vr_table *thinned(const struct vr_table *table, struct vr_scope *scope)
{
    struct vr_roles roles;

    if (vr_roles_find(table, &roles, scope) != 0)
        return NULL;

    size_t most = vr_min(MOST_ROWS, MOST_VALUES / vr_max(roles.state.count, 1));
    return table->rows <= most
               ? table
               : vr_trim_chains(table, (struct vr_burn){0}, vr_divide_up(table->rows, most), scope);
}

/* Rounding adds noise of variance grid^2 / 12 to lp__, and half of that to the log of a mean. */
static int allow_for_rounding(struct job *job)
{
    VR_LOCAL(local, job->scope);
    const struct vr_table *table = job->draws->table;
    const double *lp = vr_table_load(table, job->draws->roles.lp, &local);

    if (lp == NULL)
        return -1;
    if (vr_is_constant(lp, table->rows))
        return vr_fail(job->scope, "lp__ is the same at every draw, as a placeholder would be; say "
                                   "where the log posterior is with --lp, or " USE_TARGET);

    double grid = vr_grid_of(lp, table->rows);
    job->bias = grid * grid / 24;
    if (grid > COARSEST_LP)
        return vr_fail(job->scope,
                       "lp__ is rounded to steps of %.2g; write the chain with more digits (in "
                       "Stan, raise sig_figs)",
                       grid);
    return 0;
}

/* This is about half the mass that a wall must cut off before the search can find it. */
static void allow_for_walls(struct job *job)
{
    job->bias = hypot(job->bias, (4 + (double)job->sample.x.columns) / job->sample.ess);
    vr_remark(job->draws, "note",
              "no bounds are declared, so the draws are assumed to fill a convex region, and the "
              "error allows for an edge that they barely reach; --bounds NAME:LOW:HIGH, or "
              "--bounds none, says where they can go");
}

static int weigh_alone(struct job *job)
{
    struct vr_scope *scope = job->scope;
    bool own = job->support.known && vr_sampler_of(&job->draws->roles.meta)->unconstrains;
    struct vr_surface surface;

    if (allow_for_rounding(job) != 0 || vr_surface_fit(&surface, &job->sample, scope) != 0)
        return -1;
    if (!(surface.rms <= (own ? WORST_FIT_OF_OWN_STATE : WORST_FIT)))
        return vr_unsuited(scope,
                           "no smooth function of the %zu coordinates was found that matches lp__: "
                           "the best is out by %.2g%s",
                           job->sample.x.columns, surface.rms,
                           own ? ""
                               : "; see that --state has every parameter and --bounds every bound");
    job->bias = hypot(job->bias, STRAY_MASS * surface.rms * surface.rms);
    if (!job->support.known)
        allow_for_walls(job);
    if (vr_weigh_by_fit(&job->balance, &job->sample, &surface, job->request->seed, scope) != 0)
        return -1;
    if (vr_balance_check(&job->balance, &job->sample, scope) == 0)
        return 0;
    return own && surface.rms > ROUGH_FIT
               ? vr_unsuited(scope,
                             "the best function that was fitted to lp__ is out by %.2g, and does "
                             "not have the shape of the draws",
                             surface.rms)
               : -1;
}

static int weigh_with_target(struct job *job)
{
    const struct vr_evidence_request *request = job->request;

    if (vr_weigh_by_bridge(&job->balance, &job->sample, request->target, request->seed,
                           job->scope) != 0)
        return -1;
    return vr_balance_check(&job->balance, &job->sample, job->scope);
}

/* That only explains a failure, since a density may truly rise towards its bounds. */
static bool rises_outwards(const struct vr_sample *sample, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t rows = sample->x.rows;
    struct vr_normal normal;
    const double *squares = vr_normal_fit(&normal, sample->x, sample->ess, &local) == 0
                                ? vr_normal_distances(&normal, sample->x, &local)
                                : NULL;

    return squares != NULL && gsl_stats_correlation(squares, 1, sample->lp, 1, rows) > 0.5;
}

static int weigh(struct job *job)
{
    const struct vr_evidence_request *request = job->request;
    struct vr_scope *scope = job->scope;

    if ((request->target != NULL ? weigh_with_target(job) : weigh_alone(job)) == 0)
        return 0;
    if (rises_outwards(&job->sample, scope))
        return vr_fail(scope, "the log density rises away from the middle of the draws; if it is "
                              "minus the log posterior, change its sign, as in --lp=-NAME, and if "
                              "it rises to a bound, declare that");
    return scope->context->fault == VR_UNSUITED && request->target == NULL
               ? vr_fail(scope, "%s; " USE_TARGET, scope->context->message)
               : -1;
}

static int conclude(const struct job *job, struct vr_log_evidence *evidence)
{
    const struct vr_balance *balance = &job->balance;
    const double *weights = balance->drawn.weights;
    size_t rows = job->sample.x.rows;
    double ess, error = vr_sample_error(&job->sample, weights, NULL, &ess, job->scope) /
                        vr_mean(weights, NULL, rows);
    struct vr_allowance allowance =
        vr_allow_for(&(struct vr_evidence){.skewness = vr_skewness_of_mean(weights, rows, ess)});
    struct vr_measured measured = {
        .mean = balance->log_integral,
        .error = hypot(allowance.factor * error, hypot(balance->made_error, job->bias)),
        .ess = ess};
    struct vr_conclusion conclusion = vr_conclude(measured.mean, measured.error, 0, measured,
                                                  VR_NO_ALLOWANCE, job->request->level);

    if (!isfinite(conclusion.lower))
        return vr_fail(job->scope, "the chains are too short to show the error; run them longer");
    evidence->estimate = conclusion.estimate;
    evidence->se = conclusion.se;
    evidence->lower = conclusion.lower;
    evidence->upper = conclusion.upper;
    evidence->method = balance->method;
    evidence->account = balance->account;
    return 0;
}

static struct vr_strings gather(const struct vr_draws *draws, const char *kind,
                                struct vr_scope *scope)
{
    struct vr_strings remarks = vr_meta_all(&draws->remarks, kind, scope),
                      read = vr_meta_all(&draws->roles.meta, kind, scope);

    for (size_t i = 0; i < read.count; i++)
        vr_strings_add(&remarks, read.items[i]);
    return remarks;
}

int vr_evidence_estimate(struct vr_log_evidence *evidence, const struct vr_table *table,
                         const struct vr_evidence_request *request, struct vr_scope *scope)
{
    struct job job = {.request = request, .scope = scope};
    const struct vr_table *used = thinned(table, scope);

    if (used != NULL && request->target != NULL)
        used = vr_differentiate(used, request->target, &(struct vr_strings){0}, scope);
    if (used == NULL || (job.draws = vr_draws_new(used, scope)) == NULL)
        return -1;
    *evidence = (struct vr_log_evidence){.level = request->level,
                                         .draws = used->rows,
                                         .chains = used->chain_count,
                                         .coordinates = job.draws->roles.state.count};
    vr_remark_on_meaning(job.draws, request->target);
    if (used->rows < table->rows)
        vr_remark(job.draws, "note", "%zu of the %zu draws were used, evenly spaced", used->rows,
                  table->rows);
    if (vr_check_premises(job.draws, scope) != 0 ||
        vr_support_find(job.draws, NULL, &job.support, scope) != 0 ||
        vr_sample_load(&job.sample, job.draws, job.support.bounds, scope) != 0 ||
        weigh(&job) != 0 || conclude(&job, evidence) != 0)
        return vr_blame(scope, vr_table_source(table));
    evidence->notes = gather(job.draws, "note", scope);
    evidence->warnings = gather(job.draws, "warning", scope);
    return vr_check_memory(scope);
}
