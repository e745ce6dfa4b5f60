/* Bayesian logistic and probit regression. */
#include <math.h>
#include <string.h>

#include "base/exp.h"
#include "base/vectorise.h"
#include "model/design.h"
#include "stats/linalg.h"

/* Few enough rows to stay in cache, and for a product of 1 + e^-|eta| to be finite. */
enum { LANES = 16, BLOCK = 62 * LANES };

/* A linear predictor that adds nothing to the likelihood, to fill the last lanes of a block. */
static const double CERTAIN = 700;

struct regression {
    struct vr_design design;
    double prior_precision;
    /* Returns the log likelihood of the linear predictors, and replaces each by its slope. */
    double (*link)(size_t rows, double *eta);
    double (*probability)(double eta);
};

VR_VECTORISED static double logistic_rows(size_t rows, double *eta)
{
    double tail[BLOCK], loss[LANES] = {0}, odds[LANES], product = 1;

    for (; rows % LANES != 0; rows++)
        eta[rows] = CERTAIN;
    for (size_t r = 0; r < rows; r += LANES)
        for (size_t k = 0; k < LANES; k++) {
            tail[r + k] = -fabs(eta[r + k]);
            loss[k] += eta[r + k] + tail[r + k];
        }
    vr_exp_each(rows, tail);
    for (size_t r = 0; r < rows; r++)
        eta[r] = (1 + tail[r] + copysign(1 - tail[r], -eta[r])) / (2 + 2 * tail[r]);

    /* One logarithm serves the whole block. */
    for (size_t k = 0; k < LANES; k++)
        odds[k] = 1;
    for (size_t r = 0; r < rows; r += LANES)
        for (size_t k = 0; k < LANES; k++)
            odds[k] *= 1 + tail[r + k];
    for (size_t k = 0; k < LANES; k++)
        product *= odds[k];
    return vr_sum(LANES, loss) / 2 - log(product);
}

static double logistic_link(size_t rows, double *eta)
{
    return logistic_rows(rows, eta);
}

static double logistic_probability(double eta)
{
    return 1 / (1 + exp(-eta));
}

static double probit_probability(double eta)
{
    return erfc(-eta * M_SQRT1_2) / 2;
}

static double probit_link(size_t rows, double *eta)
{
    double log_density[BLOCK], total = 0;

    for (size_t r = 0; r < rows; r++) {
        double u = 1 / (eta[r] * eta[r]), log_probability;

        log_density[r] = -eta[r] * eta[r] / 2 - log(2 * M_PI) / 2;
        if (eta[r] > -35)
            log_probability = log(probit_probability(eta[r]));
        else /* the probability would underflow: Mills's series */
            log_probability =
                log_density[r] + log((1 - u * (1 - 3 * u * (1 - 5 * u * (1 - 7 * u)))) / -eta[r]);
        total += log_probability;
        eta[r] = log_density[r] - log_probability;
    }
    vr_exp_each(rows, eta);
    return total;
}

static struct vr_matrix predict(const struct vr_cases *cases, size_t first, const double *x,
                                size_t dim, double *eta)
{
    struct vr_matrix block =
        vr_view(cases->values + first, vr_min(BLOCK, cases->rows - first), dim, cases->rows);

    memset(eta, 0, block.rows * sizeof *eta);
    vr_multiply(1, block, vr_dense(x, dim, 1), 1, vr_dense(eta, block.rows, 1));
    return block;
}

static double evaluate(const struct vr_target *target, const double *x, bool differentiate,
                       double *gradient)
{
    const struct regression *model = target->self;
    size_t dim = target->dim;
    _Alignas(32) double eta[BLOCK];
    double total = 0;

    for (size_t j = 0; j < dim; j++) {
        gradient[j] = -model->prior_precision * x[j];
        total += gradient[j] * x[j] / 2;
    }
    for (size_t first = 0; first < model->design.training.rows; first += BLOCK) {
        struct vr_matrix block = predict(&model->design.training, first, x, dim, eta);

        total += model->link(block.rows, eta);
        if (differentiate)
            vr_multiply(1, vr_transposed(block), vr_dense(eta, block.rows, 1), 1,
                        vr_dense(gradient, dim, 1));
    }
    return total;
}

/* The mean probability of the outcomes that the test cases had. */
static void predictive(const struct vr_target *target, const double *x, double *value)
{
    const struct regression *model = target->self;
    double eta[BLOCK], total = 0;

    for (size_t first = 0; first < model->design.test.rows; first += BLOCK)
        for (size_t r = predict(&model->design.test, first, x, target->dim, eta).rows; r-- > 0;)
            total += model->probability(eta[r]);
    *value = total / (double)model->design.test.rows;
}

extern const struct vr_target_kind vr_target_probit;

static int open_regression(struct vr_target *target, const struct vr_target_request *request,
                           struct vr_scope *scope)
{
    struct regression *model = VR_NEW(scope, struct regression, 1);
    bool probit = target->kind == &vr_target_probit;
    bool flat = vr_meta_is(&request->settings, "prior-variance", "inf");
    double variance = INFINITY;

    if (model == NULL ||
        (!flat && vr_meta_positive(&request->settings, "prior-variance", &variance, scope) != 0) ||
        vr_design_read(request, &model->design, scope) != 0)
        return -1;
    model->prior_precision = 1 / variance;
    model->link = probit ? probit_link : logistic_link;
    model->probability = probit ? probit_probability : logistic_probability;
    target->self = model;
    target->dim = model->design.names.count;
    target->cases = model->design.training.rows;
    target->names = model->design.names.items;
    if (model->design.test.rows > 0)
        vr_strings_add(&target->derived, "predictive");
    return 0;
}

#define REGRESSION(title)                                                                      \
    {                                                                                          \
        .name = (title), .settings = VR_DESIGN_SETTINGS " prior-variance", .takes_data = true, \
        .near_normal = true, .concave = true, .open = open_regression, .evaluate = evaluate,   \
        .derive = predictive,                                                                  \
    }

const struct vr_target_kind vr_target_logistic = REGRESSION("logistic");
const struct vr_target_kind vr_target_probit = REGRESSION("probit");
