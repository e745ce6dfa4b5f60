/* N(a, S), and the even mixture of N(a, S) and N(-a, S). */
#include <gsl/gsl_randist.h>
#include <math.h>

#include "base/number.h"
#include "model/data.h"
#include "model/target.h"
#include "stats/linalg.h"

enum { FAR_APART = 6 }; /* standard deviations; the density between is 2% of that at the modes */

struct normal {
    double *centre;    /* a */
    double *precision; /* the inverse of S; NULL for the identity */
    double *pull;      /* the precision times a */
};

/* The log density and gradient of N(sign a, S). */
static double evaluate_component(const struct vr_target *target, const double *x, double sign,
                                 double *gradient)
{
    const struct normal *normal = target->self;
    size_t dim = target->dim;
    double total = 0;

    for (size_t j = 0; j < dim; j++)
        gradient[j] = normal->precision == NULL ? sign * normal->centre[j] - x[j] : 0;
    for (size_t j = 0; normal->precision != NULL && j < dim; j++)
        vr_add_scaled(dim, sign * normal->centre[j] - x[j], normal->precision + j * dim, gradient);
    for (size_t j = 0; j < dim; j++)
        total += gradient[j] * (x[j] - sign * normal->centre[j]) / 2;
    return total;
}

static double evaluate_gaussian(const struct vr_target *target, const double *x, bool differentiate,
                                double *gradient)
{
    (void)differentiate;
    return evaluate_component(target, x, 1, gradient);
}

/* The nearer component, and a correction that cannot overflow. */
static double evaluate_mixture(const struct vr_target *target, const double *x, bool differentiate,
                               double *gradient)
{
    const struct normal *normal = target->self;
    double lean = vr_dot(target->dim, normal->pull, x), sign = lean < 0 ? -1 : 1;
    double other = exp(-2 * fabs(lean)), total = evaluate_component(target, x, sign, gradient);

    if (differentiate)
        vr_add_scaled(target->dim, -2 * sign * other / (1 + other), normal->pull, gradient);
    return total + log1p(other);
}

static void draw_component(const struct vr_target *target, gsl_rng *random, double sign, double *x)
{
    for (size_t j = 0; j < target->dim; j++)
        x[j] = gsl_ran_gaussian_ziggurat(random, 1);
    if (target->shape != NULL)
        vr_apply_factor(VR_TIMES_L, target->shape, vr_dense(x, 1, target->dim));
    vr_add_scaled(target->dim, sign, ((const struct normal *)target->self)->centre, x);
}

static void draw_gaussian(const struct vr_target *target, gsl_rng *random, double *x)
{
    draw_component(target, random, 1, x);
}

static void draw_mixture(const struct vr_target *target, gsl_rng *random, double *x)
{
    draw_component(target, random, gsl_rng_uniform(random) < 0.5 ? -1 : 1, x);
}

/* The dimension is that of -d, of the covariance or of the centre, and otherwise 2. */
static int open_normal(struct vr_target *target, const struct vr_target_request *request,
                       const char *centre_key, bool shifted, struct vr_scope *scope)
{
    struct normal *normal = VR_NEW(scope, struct normal, 1);
    const char *path = vr_meta_get(&request->settings, "cov");
    const char *centre = vr_meta_get(&request->settings, centre_key);
    struct vr_strings numbers = {.scope = scope};
    size_t dim = request->dim;

    if (normal == NULL ||
        (path != NULL && (target->shape = vr_read_covariance_factor(path, &dim, scope)) == NULL))
        return -1;
    vr_strings_split(&numbers, centre != NULL ? centre : "", ", ");
    target->dim = dim = dim > 0 ? dim : vr_max(numbers.count, 2);
    target->self = normal;
    normal->centre = vr_meta_vector(&request->settings, centre_key, dim,
                                    shifted ? 1 / sqrt(2 * (double)dim) : 0, scope);
    normal->pull = VR_NEW(scope, double, dim);
    normal->precision = path != NULL ? VR_NEW(scope, double, (dim * dim)) : NULL;
    if (normal->centre == NULL || vr_check_memory(scope) != 0)
        return -1;
    memcpy(normal->pull, normal->centre, dim * sizeof(double));
    if (path != NULL) {
        memcpy(normal->precision, target->shape, dim * dim * sizeof(double));
        vr_invert_from_cholesky(normal->precision, dim);
        vr_multiply(1, vr_dense(normal->precision, dim, dim), vr_dense(normal->centre, dim, 1), 0,
                    vr_dense(normal->pull, dim, 1));
    }
    return 0;
}

static int open_gaussian(struct vr_target *target, const struct vr_target_request *request,
                         struct vr_scope *scope)
{
    struct vr_text mean = {.scope = scope};
    bool alike = true;

    if (open_normal(target, request, "mean", false, scope) != 0)
        return -1;
    target->start = ((struct normal *)target->self)->centre;
    for (size_t j = 1; j < target->dim; j++)
        alike &= target->start[j] == target->start[0];
    vr_text_number(&mean, target->start[0]);
    if (alike && target->shape == NULL)
        target->law = vr_format(scope, "normal(%s,1)", vr_text_string(&mean));
    return 0;
}

static int open_mixture(struct vr_target *target, const struct vr_target_request *request,
                        struct vr_scope *scope)
{
    if (open_normal(target, request, "shift", true, scope) != 0)
        return -1;

    const struct normal *normal = target->self;
    double apart = 2 * sqrt(vr_dot(target->dim, normal->pull, normal->centre));
    if (apart > FAR_APART)
        target->caution = vr_format(scope,
                                    "the two modes are %.3g standard deviations apart, and a chain "
                                    "that stays in one looks well mixed; check it against -s iid",
                                    apart);
    return 0;
}

const struct vr_target_kind vr_target_gaussian = {
    .name = "gaussian",
    .settings = "mean cov",
    .knows_shape = true,
    .near_normal = true,
    .concave = true,
    .open = open_gaussian,
    .evaluate = evaluate_gaussian,
    .draw = draw_gaussian,
};

const struct vr_target_kind vr_target_mixture = {
    .name = "mixture",
    .settings = "shift cov",
    .knows_shape = true,
    .open = open_mixture,
    .evaluate = evaluate_mixture,
    .draw = draw_mixture,
};
