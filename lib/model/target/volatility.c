/*
 * The stochastic-volatility model of Alexopoulos, Dellaportas and Titsias: return t is
 * N(0, exp h_t), and h is a stationary AR(1) process with mean m, correlation phi and innovation
 * variance s2. The state is m, logit((phi + 1) / 2), log s2 and h; or, not centred, with the
 * standard normal shocks z in place of h.
 */
#include <gsl/gsl_randist.h>
#include <gsl/gsl_sf_psi.h>
#include <math.h>
#include <string.h>

#include "model/data.h"
#include "model/target.h"
#include "stats/linalg.h"

enum { MEAN, LOGIT_PHI, LOG_S2, STATICS, MOST_DAYS = 5000 };

/* The paper's values for simulating, which also place the start and the preconditioner. */
static const double TRUE_MEAN = -0.85, TRUE_PHI = 0.98, TRUE_S = 0.15;

struct volatility {
    double *squares;           /* of the returns */
    double level, level_error; /* the log of their mean, and its standard error */
    bool centred;
    double prior_mean[STATICS], prior_variance[STATICS];
};

/* These two give the log density less the priors of the statics. */

static double evaluate_centred(const struct volatility *model, size_t days, const double *x,
                               double *gradient)
{
    const double *h = x + STATICS;
    double *slope = gradient + STATICS, m = x[MEAN], precision = exp(-x[LOG_S2]);
    double phi = tanh(x[LOGIT_PHI] / 2), rest = pow(cosh(x[LOGIT_PHI] / 2), -2); /* 1 - phi^2 */
    double total = (log(rest) - (double)days * x[LOG_S2]) / 2, squares = 0, by_phi = 0, by_mean = 0;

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
    return total;
}

/*
 * As phi nears 1 the first day's variance V about m is vast, and the returns pin that day down: a
 * plain shock for it would lie in a funnel of its own. So it is standardised as if the level of the
 * returns were an observation of it, with the variance that the level has.
 */
struct first_day {
    double share, rest;  /* V / (V + the level's variance), and 1 less that */
    double pull, spread; /* h1 - m = pull + spread z1 */
};

static struct first_day first_day(const struct volatility *model, const double *x)
{
    double ratio = exp(x[LOG_S2]) * pow(cosh(x[LOGIT_PHI] / 2) / model->level_error, 2);
    double share = 1 / (1 + 1 / ratio);

    return (struct first_day){
        .share = share,
        .rest = 1 / (1 + ratio),
        .pull = share * (model->level - x[MEAN]),
        .spread = sqrt(share) * model->level_error,
    };
}

/* The path h - m that the shocks make. */
static void follow_shocks(const struct first_day *first, size_t days, const double *x, double *path)
{
    const double *z = x + STATICS;
    double phi = tanh(x[LOGIT_PHI] / 2), s = exp(x[LOG_S2] / 2);

    path[0] = first->pull + first->spread * z[0];
    for (size_t t = 1; t < days; t++)
        path[t] = phi * path[t - 1] + s * z[t];
}

/* The first day's prior and Jacobian. `onward` is the slope of the likelihood by h1. */
static double add_first_day(const struct first_day *first, const double *x, double onward,
                            double *gradient)
{
    double z = x[STATICS], root = sqrt(first->rest), lean = first->pull / first->spread;
    double shock = root * (lean + z); /* (h1 - m) / sqrt(V) */
    double by_log_variance = onward * first->rest * (first->pull + first->spread * z / 2) -
                             shock * (root * first->rest * lean - first->share * shock) / 2 -
                             first->share / 2;

    gradient[MEAN] += first->share * (shock * root / first->spread - onward);
    gradient[LOGIT_PHI] += by_log_variance * tanh(x[LOGIT_PHI] / 2);
    gradient[LOG_S2] += by_log_variance;
    gradient[STATICS] = onward * first->spread - shock * root;
    return (log(first->rest) - shock * shock) / 2;
}

static double evaluate_uncentred(const struct volatility *model, size_t days, const double *x,
                                 double *gradient)
{
    const struct first_day first = first_day(model, x);
    const double *z = x + STATICS;
    double *path = gradient + STATICS; /* each day gives way to its slope, from the last back */
    double phi = tanh(x[LOGIT_PHI] / 2), s = exp(x[LOG_S2] / 2);
    double total = 0, by_mean = 0, by_phi = 0, by_s = 0;
    double onward = 0; /* the slope by h[t], through that day and all later ones */

    follow_shocks(&first, days, x, path);
    for (size_t t = days; t-- > 0;) {
        double h = x[MEAN] + path[t], fit = model->squares[t] * exp(-h);

        total -= (h + fit) / 2;
        by_mean += (fit - 1) / 2;
        onward = (fit - 1) / 2 + phi * onward;
        if (t > 0) {
            total -= z[t] * z[t] / 2;
            by_phi += onward * path[t - 1];
            by_s += onward * z[t];
            path[t] = onward * s - z[t];
        }
    }
    gradient[MEAN] = by_mean;
    gradient[LOGIT_PHI] = by_phi * pow(cosh(x[LOGIT_PHI] / 2), -2) / 2;
    gradient[LOG_S2] = by_s * s / 2;
    return total + add_first_day(&first, x, onward, gradient);
}

static void derive_path(const struct vr_target *target, const double *x, double *h)
{
    const struct first_day first = first_day(target->self, x);

    follow_shocks(&first, target->dim - STATICS, x, h);
    for (size_t t = 0; t < target->dim - STATICS; t++)
        h[t] += x[MEAN];
}

static double evaluate(const struct vr_target *target, const double *x, bool differentiate,
                       double *gradient)
{
    const struct volatility *model = target->self;
    double total = (model->centred ? evaluate_centred
                                   : evaluate_uncentred)(model, target->dim - STATICS, x, gradient);

    (void)differentiate;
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

static void add_centred_information(size_t dim, double *matrix)
{
    double precision = 1 / (TRUE_S * TRUE_S);
    double rest = 1 - TRUE_PHI * TRUE_PHI, days = (double)(dim - STATICS);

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
}

/* Each return gives its h an information of 1/2, which passes to the state by the path's slopes. */
static int add_uncentred_information(const struct vr_target *target, double *matrix,
                                     struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const double step = 1e-6;
    size_t dim = target->dim, days = dim - STATICS;
    double *slopes = VR_NEW(&local, double, (days * dim)), *x = VR_NEW(&local, double, dim),
           *h = VR_NEW(&local, double, days);

    if (vr_check_memory(&local) != 0)
        return -1;
    derive_path(target, target->start, h);
    for (size_t j = 0; j < dim; j++) {
        memcpy(x, target->start, dim * sizeof *x);
        x[j] += step;
        derive_path(target, x, slopes + j * days);
        vr_add_scaled(days, -1, h, slopes + j * days);
        matrix[j * (dim + 1)] = j >= STATICS;
    }
    vr_add_gram(0.5 / (step * step), vr_dense(slopes, days, dim), vr_dense(matrix, dim, dim));
    return 0;
}

/*
 * The joint mode lies far down the neck of a funnel in s2, so Laplace's approximation is useless.
 * The inverse of the expected information at the start takes its place.
 */
static double *expected_shape(const struct vr_target *target, struct vr_scope *scope)
{
    const struct volatility *model = target->self;
    size_t dim = target->dim;
    double *matrix = VR_NEW(scope, double, (dim * dim));

    if (matrix == NULL)
        return NULL;
    if (model->centred)
        add_centred_information(dim, matrix);
    else if (add_uncentred_information(target, matrix, scope) != 0)
        return NULL;
    for (size_t j = 0; j < STATICS; j++)
        matrix[j * (dim + 1)] += 1 / model->prior_variance[j];
    vr_cholesky(matrix, dim);
    vr_invert_from_cholesky(matrix, dim);
    vr_cholesky(matrix, dim);
    return matrix;
}

/* A path of typical roughness: from a flat one, s2 would plunge into the funnel. */
static int place_start(struct vr_target *target, struct vr_scope *scope)
{
    const struct volatility *model = target->self;
    gsl_rng *random = vr_random_new(0, 0, scope);
    double deviation = 0;

    target->start = VR_NEW(scope, double, target->dim);
    if (random == NULL || target->start == NULL)
        return -1;
    target->start[MEAN] = model->level;
    target->start[LOGIT_PHI] = 2 * atanh(TRUE_PHI);
    target->start[LOG_S2] = 2 * log(TRUE_S);
    for (size_t t = STATICS; t < target->dim; t++) {
        double before = deviation;

        deviation = 0.9 * deviation + gsl_ran_gaussian(random, TRUE_S);
        target->start[t] =
            model->centred ? model->level + deviation : (deviation - TRUE_PHI * before) / TRUE_S;
    }
    return 0;
}

static int read_prior(const struct vr_meta *settings, const char *key, size_t which,
                      struct volatility *model, struct vr_scope *scope)
{
    if (vr_meta_get(settings, key) == NULL)
        return 0;

    const double *given = vr_meta_numbers(settings, key, 2, scope);
    if (given == NULL || !isnormal(given[1]) || given[1] < 0)
        return vr_misuse(scope, "-p %s takes a mean and a positive variance, as in %s=0,10", key,
                         key);
    model->prior_mean[which] = given[0];
    model->prior_variance[which] = given[1];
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
        .level = log(vr_sum(days, returns) / (double)days),
        .level_error = sqrt(2 / (double)days),
        .centred = true,
        .prior_mean = {0, gsl_sf_psi(20) - gsl_sf_psi(0.2), gsl_sf_psi(0.5) + M_LN2},
        .prior_variance = {10, gsl_sf_psi_1(20) + gsl_sf_psi_1(0.2), gsl_sf_psi_1(0.5)},
    };
    if (vr_meta_flag(&request->settings, "centred", &model->centred, scope) != 0 ||
        read_prior(&request->settings, "prior-phi", LOGIT_PHI, model, scope) != 0 ||
        read_prior(&request->settings, "prior-s2", LOG_S2, model, scope) != 0)
        return -1;
    vr_strings_split(&names, "m logit_phi log_s2", " ");
    for (size_t t = 0; t < days; t++) {
        vr_strings_add(model->centred ? &names : &target->derived, vr_format(scope, "h%zu", t + 1));
        if (!model->centred)
            vr_strings_add(&names, vr_format(scope, "z%zu", t + 1));
    }
    target->self = model;
    target->dim = days + STATICS;
    target->names = names.items;
    if (place_start(target, scope) != 0)
        return -1;
    target->shape = expected_shape(target, scope);
    return vr_check_memory(scope);
}

const struct vr_target_kind vr_target_volatility = {
    .name = "volatility",
    .settings = "response data-seed centred prior-phi prior-s2",
    .takes_data = true,
    .knows_shape = true,
    .near_normal = true,
    .open = open_target,
    .evaluate = evaluate,
    .derive = derive_path,
};
