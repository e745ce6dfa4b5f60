#include "control/check/identities.h"

#include <math.h>

#include "control/check/boundary.h"
#include "control/stein/layout.h"

/* Below this a discrepancy is no larger than rounding in a file's gradients could make it. */
static const double NEGLIGIBLE = 0.01;

/* The statistics are skewed, which flatters small discrepancies most; they must be the clearer. */
static double margin_for(double discrepancy)
{
    return discrepancy > 0.6 ? 1 : discrepancy > 0.1 ? 1.3 : 1.6;
}

/*
 * The statistics are the controls of the constant and the linear fields: g, then z g' + I a column
 * at a time, or only its diagonal. At a wall, the drift stands for g and the wall's factor for 1.
 */
struct identities {
    struct vr_stein stein;
    bool crossed;
};

/* A source with a ratio serves only draws that have no weights of their own. */
static const double *weights_of(const struct vr_stein_block *block, const struct vr_rows *rows)
{
    return block->ratio != NULL ? block->ratio : rows->weights;
}

static void prepare(const void *job, const struct vr_rows *rows)
{
    struct vr_stein_block block = vr_stein_load(&((const struct identities *)job)->stein, rows);
    const double *weights = weights_of(&block, rows);

    for (size_t j = 0; weights != NULL && j < block.drift.columns; j++)
        vr_multiply_each(rows->count, weights, vr_column(block.drift, j),
                         vr_column(block.drift, j));
}

static void sum(const void *job, const struct vr_rows *rows, size_t first, size_t count,
                double *sums)
{
    const struct identities *identities = job;
    struct vr_stein_block block = vr_stein_loaded(&identities->stein, rows);
    size_t dim = block.z.columns;
    struct vr_matrix z = vr_view(block.z.values + first, count, dim, rows->stride);
    struct vr_matrix g = vr_view(block.drift.values + first, count, dim, rows->stride);
    const double *weights = weights_of(&block, rows);
    double weight = weights != NULL ? vr_sum(count, weights + first) : (double)count;

    if (identities->crossed)
        vr_multiply(1, vr_transposed(z), g, 0, vr_dense(sums + dim, dim, dim));
    for (size_t j = 0; j < dim; j++) {
        double divergence = j < block.w.columns
                                ? vr_weighted_sum(vr_column(block.w, j), weights, first, count)
                                : weight;

        sums[j] = vr_sum(count, vr_column(g, j));
        if (identities->crossed)
            sums[dim + j * (dim + 1)] += divergence;
        else
            sums[dim + j] = divergence + vr_dot(count, vr_column(z, j), vr_column(g, j));
    }
}

struct results {
    struct vr_mean_test *tests;
    const size_t *order; /* the coordinate of the state that each z is */
    size_t dim, count;
    bool crossed;
};

static const struct vr_mean_test *diagonal(const struct results *results, size_t j)
{
    return &results->tests[results->dim + j * (results->crossed ? results->dim + 1 : 1)];
}

static size_t coordinate_of(const struct results *results, size_t test)
{
    return test < results->dim ? test
                               : (test - results->dim) / (results->crossed ? results->dim : 1);
}

static int run_tests(struct vr_draws *draws, const struct vr_gradient_source *source, bool whiten,
                     struct results *results, struct vr_scope *scope)
{
    size_t dim = draws->roles.state.count;
    struct identities identities = {.stein.source = source, .crossed = dim <= VR_MOST_CROSSED};
    struct vr_needs needs = {0};
    struct vr_statistics statistics = {
        .count = dim + (identities.crossed ? dim * dim : dim),
        .needs = &needs,
        .job = &identities,
        .sum = sum,
        .prepare = prepare,
    };

    if (vr_stein_fit(&identities.stein, draws, whiten && identities.crossed ? VR_WHITEN : 0,
                     scope) != 0)
        return -1;
    vr_stein_need(&identities.stein, draws, &needs, scope);
    *results = (struct results){.tests = vr_test_means(draws, &statistics, scope),
                                .order = identities.stein.coordinates.at,
                                .dim = dim,
                                .count = statistics.count,
                                .crossed = identities.crossed};
    if (results->tests == NULL)
        return -1;
    /*
     * The frame comes from the same draws, so a chain that has seen only part of the target can
     * miss an identity steadily. No error is believed to be below what its effective size allows.
     */
    for (size_t i = 0; i < results->count; i++)
        results->tests[i].error = fmax(results->tests[i].error, 0.7 / sqrt(draws->ess));
    /* An unadjusted chain keeps E[g] = 0, but misses the other by a term in its step. */
    if (vr_is_unadjusted(&draws->roles.meta))
        results->count = dim;
    return 0;
}

/* x and its gradient never rise together under a density, however badly the chain has mixed. */
static bool is_negated(const struct vr_mean_test *diagonal)
{
    return diagonal->mean - 1 > fmax(0.25, 3 * diagonal->error);
}

static const char *likely_cause(const struct vr_draws *draws, const struct results *results,
                                size_t j, struct vr_scope *scope)
{
    const char *name = vr_state_name(draws, results->order[j]);
    const struct vr_mean_test *mean = &results->tests[j];
    double covariance = diagonal(results, j)->mean - 1;
    size_t owner = j, dim = results->dim;

    for (size_t i = 0; results->crossed && i < dim; i++)
        if (results->tests[dim + j * dim + i].mean - (i == j) <
            results->tests[dim + j * dim + owner].mean - (owner == j))
            owner = i;
    if (covariance > 0.25 &&
        (owner == j || results->tests[dim + j * dim + owner].mean > -covariance / 2))
        return vr_format(scope,
                         "grad_%s has the wrong sign (its covariance with %s is %+.2g, not -1); "
                         "give the gradient of the log density, not of the potential",
                         name, name, covariance);
    if (owner != j && fabs(covariance) < -results->tests[dim + j * dim + owner].mean / 2)
        return vr_format(scope,
                         "grad_%s looks like the gradient for %s, so the gradients are in the "
                         "wrong order; match each to its variable",
                         name, vr_state_name(draws, results->order[owner]));
    if (fabs(mean->mean) > fmax(4 * mean->error, 0.01) || fabs(covariance) < 0.01)
        return vr_format(scope,
                         "the density may not vanish at a bound of %s, or grad_%s lacks a term "
                         "(its mean is %.2g, not 0, and its covariance with %s is %.2g); declare "
                         "a bound with vr-cat --bounds, or add the term, such as a Jacobian",
                         name, name, mean->mean / draws->state_survey[results->order[j]].sd, name,
                         covariance);
    return vr_format(
        scope,
        "grad_%s has the wrong scale or belongs to another density, or %s is bounded (their "
        "covariance is %.2g, not -1); check the gradient against differences of the log density, "
        "or declare the bound with vr-cat --bounds",
        name, name, covariance);
}

/* Whitening mixes the variables, so the blame is laid without it. */
static const char *diagnose(struct vr_draws *draws, struct vr_scope *scope)
{
    struct results results;

    if (run_tests(draws, &vr_recorded_gradients, false, &results, scope) != 0)
        return "the gradients do not fit the draws";

    size_t worst =
        coordinate_of(&results, vr_worst_test(results.tests, results.count, VR_WARNING_LEVEL));
    for (size_t j = results.dim; j-- > 0;)
        worst = is_negated(diagonal(&results, j)) ? j : worst;
    return likely_cause(draws, &results, worst, scope);
}

int vr_judge_identities(struct vr_draws *draws, const struct vr_gradient_source *source,
                        struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct results results;
    bool wrong = false, doubtful = false;

    if (run_tests(draws, source, true, &results, &local) != 0)
        return -1;
    for (size_t j = 0; j < results.dim; j++)
        wrong |= is_negated(diagonal(&results, j)) && draws->ess > 2 * (double)results.dim;
    for (size_t i = 0; i < results.count && !wrong; i++) {
        struct vr_mean_test test = results.tests[i];
        double size = fabs(test.mean);

        if (size < fmax(NEGLIGIBLE, 3 * test.error))
            continue;
        wrong = vr_excess(&test, VR_REFUSAL_LEVEL, results.count) > margin_for(size);
        test.freedom = fmax(test.freedom, 30);
        doubtful |= vr_excess(&test, VR_WARNING_LEVEL, results.count) > 1;
    }
    return wrong ? VR_MISSED : doubtful ? VR_IN_DOUBT : VR_MET;
}

int vr_check_identities(struct vr_draws *draws, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    int verdict = vr_judge_identities(draws, &vr_recorded_gradients, scope);

    if (verdict == VR_MISSED)
        return vr_fail(scope, "the controls would not have mean zero: %s (--force overrides)",
                       diagnose(draws, &local));
    /* A wall in sight explains the doubt, and has a warning of its own. */
    if (verdict == VR_IN_DOUBT && vr_check_boundary(draws, &vr_recorded_gradients, &local) == 0)
        vr_remark(draws, "warning",
                  "the controls may not have mean zero, though a chain that has not mixed can look "
                  "the same: %s",
                  diagnose(draws, &local));
    return verdict;
}

int vr_test_identities(struct vr_draws *draws, struct vr_identity *identities,
                       struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct results results;

    if (run_tests(draws, &vr_recorded_gradients, false, &results, &local) != 0)
        return -1;
    for (size_t j = 0; j < results.dim; j++)
        identities[results.order[j]] =
            (struct vr_identity){.mean = results.tests[j], .spread = *diagonal(&results, j)};
    return 0;
}
