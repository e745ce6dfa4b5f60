/*
 * The stochastic-volatility model of Alexopoulos, Dellaportas and Titsias: return t is
 * N(0, exp h_t), and h is a stationary AR(1) process with mean m, correlation phi and innovation
 * variance s2. The state is m, logit((phi + 1) / 2), log s2 and h.
 */
#include <gsl/gsl_randist.h>
#include <gsl/gsl_sf_psi.h>
#include <math.h>

#include "model/data.h"
#include "model/target.h"
#include "stats/linalg.h"

enum { MEAN, LOGIT_PHI, LOG_S2, STATICS, MOST_DAYS = 5000 };

/* The paper's values for simulating, which also place the start and the preconditioner. */
static const double TRUE_MEAN = -0.85, TRUE_PHI = 0.98, TRUE_S = 0.15;

struct volatility {
    double *squares; /* of the returns */
    double prior_mean[STATICS], prior_variance[STATICS];
};

static double evaluate(const struct vr_target *target, const double *x, bool differentiate,
                       double *gradient)
{
    const struct volatility *model = target->self;
    const double *h = x + STATICS;
    size_t days = target->dim - STATICS;
    double *slope = gradient + STATICS, m = x[MEAN], precision = exp(-x[LOG_S2]);
    double phi = tanh(x[LOGIT_PHI] / 2), rest = pow(cosh(x[LOGIT_PHI] / 2), -2); /* 1 - phi^2 */
    double total = (log(rest) - (double)days * x[LOG_S2]) / 2, squares = 0, by_phi = 0, by_mean = 0;

    (void)differentiate;
    for (size_t t = 0; t < days; t++) {
        double before = t > 0 ? h[t - 1] - m : 0, shock = h[t] - m - phi * before;
        double pull = precision * shock * (t > 0 ? 1 : rest), fit = model->squares[t] * exp(-h[t]);

        total -= (h[t] + fit + pull * shock) / 2;
        squares += pull * shock;
        slope[t] = (fit - 1) / 2 - pull;
        if (t > 0)
            slope[t - 1] += phi * pull;
        by_mean += pull * (t > 0 ? 1 - phi : 1);
        by_phi += t > 0 ? pull * before : precision * phi * shock * shock;
    }
    gradient[MEAN] = by_mean;
    gradient[LOGIT_PHI] = (by_phi * rest - phi) / 2;
    gradient[LOG_S2] = (squares - (double)days) / 2;
    for (size_t j = 0; j < STATICS; j++) {
        double deviation = x[j] - model->prior_mean[j];

        total -= deviation * deviation / model->prior_variance[j] / 2;
        gradient[j] -= deviation / model->prior_variance[j];
    }
    return total;
}

static double *simulate_returns(const struct vr_target_request *request, size_t days,
                                struct vr_scope *scope)
{
    double *returns = VR_NEW(scope, double, days);
    size_t seed = 1;

    if (returns == NULL ||
        vr_meta_count(&request->settings, "data-seed", 0, (size_t)1 << 53, &seed, scope) != 0)
        return NULL;

    gsl_rng *random = vr_random_new(seed, 0, scope);
    if (random == NULL)
        return NULL;
    double deviation = gsl_ran_gaussian(random, TRUE_S / sqrt(1 - TRUE_PHI * TRUE_PHI));
    for (size_t t = 0; t < days; t++) {
        deviation = TRUE_PHI * deviation + gsl_ran_gaussian(random, TRUE_S);
        returns[t] = gsl_ran_gaussian(random, exp((TRUE_MEAN + deviation) / 2));
    }
    return returns;
}

static double *read_returns(const struct vr_target_request *request, size_t *days,
                            struct vr_scope *scope)
{
    const struct vr_data *data = vr_data_read(request->data, scope);
    const char *name = vr_meta_get(&request->settings, "response");

    if (data == NULL)
        return NULL;

    const struct vr_data_column *column =
        name != NULL ? vr_data_column(data, name, scope) : &data->columns[data->width - 1];
    *days = data->rows;
    return column == NULL || vr_data_check(data, column, scope) != 0 ? NULL : column->values;
}

/*
 * The joint mode lies far down the neck of a funnel in s2, so Laplace's approximation is useless.
 * The inverse of the expected information at the start takes its place.
 */
static double *expected_shape(const struct volatility *model, size_t dim, struct vr_scope *scope)
{
    double *matrix = VR_NEW(scope, double, (dim * dim)), precision = 1 / (TRUE_S * TRUE_S);
    double rest = 1 - TRUE_PHI * TRUE_PHI, days = (double)(dim - STATICS);

    if (matrix == NULL)
        return NULL;
    for (size_t t = STATICS; t < dim; t++) {
        const size_t places[] = {t, t - 1, MEAN};
        const double first[] = {sqrt(rest), 0, -sqrt(rest)}, later[] = {1, -TRUE_PHI, TRUE_PHI - 1};
        const double *shock = t == STATICS ? first : later;

        for (size_t a = 0; a < 3; a++)
            for (size_t b = 0; b < 3; b++)
                matrix[places[a] * dim + places[b]] += precision * shock[a] * shock[b];
        matrix[t * dim + t] += 0.5;
    }
    matrix[LOGIT_PHI * (dim + 1)] += (TRUE_PHI * TRUE_PHI * 2 + (days - 1) * rest) / 4;
    matrix[LOG_S2 * (dim + 1)] += days / 2;
    for (size_t j = 0; j < STATICS; j++)
        matrix[j * (dim + 1)] += 1 / model->prior_variance[j];
    vr_cholesky(matrix, dim);
    vr_invert_from_cholesky(matrix, dim);
    vr_cholesky(matrix, dim);
    return matrix;
}

/* A path of typical roughness: from a flat one, s2 would plunge into the funnel. */
static int place_start(struct vr_target *target, double level, struct vr_scope *scope)
{
    gsl_rng *random = vr_random_new(0, 0, scope);
    double deviation = 0;

    target->start = VR_NEW(scope, double, target->dim);
    if (random == NULL || target->start == NULL)
        return -1;
    target->start[MEAN] = level;
    target->start[LOGIT_PHI] = 2 * atanh(TRUE_PHI);
    target->start[LOG_S2] = 2 * log(TRUE_S);
    for (size_t t = STATICS; t < target->dim; t++) {
        deviation = 0.9 * deviation + gsl_ran_gaussian(random, TRUE_S);
        target->start[t] = level + deviation;
    }
    return 0;
}

static int open_target(struct vr_target *target, const struct vr_target_request *request,
                       struct vr_scope *scope)
{
    struct volatility *model = VR_NEW(scope, struct volatility, 1);
    struct vr_strings names = {.scope = scope};
    size_t days = request->dim > 0 ? request->dim - vr_min(request->dim, STATICS) : 50;
    double *returns = request->data != NULL ? read_returns(request, &days, scope)
                                            : simulate_returns(request, days, scope);

    if (model == NULL || returns == NULL)
        return -1;
    vr_multiply_each(days, returns, returns, returns);
    if (days < 2 || days > MOST_DAYS || vr_sum(days, returns) == 0)
        return vr_fail(scope,
                       "the volatility model takes 2 to %d returns that are not all 0; -d is their "
                       "number plus 3",
                       MOST_DAYS);

    /* Normal priors with the moments of logit Beta(20, 1/5) and of log Gamma(1/2, rate 1/2). */
    *model = (struct volatility){
        .squares = returns,
        .prior_mean = {0, gsl_sf_psi(20) - gsl_sf_psi(0.2), gsl_sf_psi(0.5) + M_LN2},
        .prior_variance = {10, gsl_sf_psi_1(20) + gsl_sf_psi_1(0.2), gsl_sf_psi_1(0.5)},
    };
    vr_strings_split(&names, "m logit_phi log_s2", " ");
    for (size_t t = 0; t < days; t++)
        vr_strings_add(&names, vr_format(scope, "h%zu", t + 1));
    target->self = model;
    target->dim = days + STATICS;
    target->names = names.items;
    target->shape = expected_shape(model, target->dim, scope);
    if (vr_check_memory(scope) != 0)
        return -1;
    return place_start(target, log(vr_sum(days, returns) / (double)days), scope);
}

const struct vr_target_kind vr_target_volatility = {
    .name = "volatility",
    .settings = "response data-seed",
    .takes_data = true,
    .knows_shape = true,
    .near_normal = true,
    .open = open_target,
    .evaluate = evaluate,
};
