#include "fit/statistic/proxy.h"

#include <math.h>

#include "base/exp.h"
#include "stats/order.h"
#include "stats/stepwise.h"

enum {
    FEWEST_RISES = 20, /* that show an integrand to be monotone in a coordinate */
    FIRST_TERMS = 3,
    MOST_TERMS = 10, /* of a fit with a scale */
    MOST_SCALES = 4,
    MOST_COLUMNS = 2 * (1 + MOST_TERMS) + MOST_SCALES,
    MOST_STEPS = 12,
};

/* The share of the squares that may be left by one more term, and by the scale as a whole. */
static const double WORTH_A_TERM = 0.9, WORTH_A_SCALE = 0.5;
/* A proxy that leaves more puts too many draws on the wrong side of any point to be of use. */
static const double MOST_LEFT = 0.4;
/* For each sd of a coordinate: a steeper exponential crowds most draws against its lower bound. */
static const double STEEPEST_RATE = 1;

void vr_linear_evaluate(const struct vr_linear *linear, struct vr_matrix x, double *values)
{
    vr_fill(x.rows, linear->constant, values);
    for (size_t i = 0; i < linear->count; i++)
        vr_add_scaled(x.rows, linear->weights[i], vr_column(x, linear->coordinates[i]), values);
}

int vr_state_sample_make(struct vr_state_sample *sample, struct vr_matrix x, size_t moves,
                         struct vr_scope *scope)
{
    *sample = (struct vr_state_sample){.z = x,
                                       .centres = VR_NEW(scope, double, x.columns),
                                       .lengths = VR_NEW(scope, double, x.columns),
                                       .distinct = vr_min(x.rows, moves)};
    for (size_t j = 0; vr_check_memory(scope) == 0 && j < x.columns; j++)
        sample->lengths[j] = vr_normalise(x.rows, vr_column(x, j), &sample->centres[j]);
    return vr_check_memory(scope);
}

/* Keep `factor` times a function of the sample's z as a function of the state. */
static int keep(struct vr_linear *linear, const struct vr_state_sample *sample, double factor,
                struct vr_linear of_z, struct vr_scope *scope)
{
    *linear = (struct vr_linear){.constant = factor * of_z.constant,
                                 .coordinates = VR_NEW(scope, size_t, of_z.count),
                                 .weights = VR_NEW(scope, double, of_z.count)};
    for (size_t i = 0; vr_check_memory(scope) == 0 && i < of_z.count; i++) {
        size_t j = of_z.coordinates[i];

        if (of_z.weights[i] == 0)
            continue;
        linear->coordinates[linear->count] = j;
        linear->weights[linear->count] = factor * of_z.weights[i] / sample->lengths[j];
        linear->constant -= linear->weights[linear->count++] * sample->centres[j];
    }
    return vr_check_memory(scope);
}

/* What gives a variance of 1 to a fit that leaves this share of the squares. */
static double standardiser(const struct vr_state_sample *sample, double left)
{
    return sqrt((double)sample->z.rows / (1 - left));
}

/* Returns the share of the squares that is left, or -1. */
static double fit_linear(struct vr_linear *linear, const struct vr_state_sample *sample,
                         const double *target, size_t most, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t rows = sample->z.rows, chosen[VR_MOST_TERMS];
    size_t count = vr_choose_columns(sample->z, target, sample->distinct, most, chosen, &local);
    double weights[VR_MOST_TERMS];

    *linear = (struct vr_linear){0};
    if (count == 0 || count == VR_NONE)
        return count == 0 ? 1 : -1;

    double *design = VR_NEW(&local, double, (count + 1) * rows);
    if (design == NULL)
        return -1;
    for (size_t i = 0; i < count; i++)
        memcpy(design + i * rows, vr_column(sample->z, chosen[i]), rows * sizeof *design);

    double *residuals = design + count * rows;
    if (vr_regress(vr_dense(design, rows, count), target, weights, residuals, scope) != 0)
        return -1;

    double left = vr_dot(rows, residuals, residuals);
    struct vr_linear of_z = {.count = count, .coordinates = chosen, .weights = weights};
    return keep(linear, sample, standardiser(sample, left), of_z, scope) != 0 ? -1 : left;
}

int vr_linear_fit(struct vr_linear *linear, const struct vr_state_sample *sample,
                  const double *target, size_t most, struct vr_scope *scope)
{
    return fit_linear(linear, sample, target, most, scope) < 0 ? -1 : 0;
}

/* Whether a coordinate only rises, or only falls, where the ordered values rise. */
static bool is_monotone(const struct vr_order *order, const double *coordinate)
{
    size_t rises = 0, falls = 0;

    for (size_t rank = 1; rank < order->count && (rises == 0 || falls == 0); rank++) {
        double change =
            coordinate[vr_place_of(order, rank)] - coordinate[vr_place_of(order, rank - 1)];

        if (vr_value_of(order, rank) > vr_value_of(order, rank - 1)) {
            rises += change > 0;
            falls += change < 0;
        }
    }
    return (rises >= FEWEST_RISES && falls == 0) || (falls >= FEWEST_RISES && rises == 0);
}

/* Set *found to a coordinate with which the target only rises or only falls, or to VR_NONE. */
static int find_monotone(const struct vr_state_sample *sample, const double *target, size_t *found,
                         struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t rows = sample->z.rows;
    uint64_t *items = VR_NEW(&local, uint64_t, 2 * rows);

    if (items == NULL)
        return -1;

    struct vr_order order = vr_sort(target, rows, items, items + rows);
    *found = VR_NONE;
    for (size_t j = 0; *found == VR_NONE && j < sample->z.columns; j++)
        if (is_monotone(&order, vr_column(sample->z, j)))
            *found = j;
    return 0;
}

/* A proxy with a scale. Its shift and its scaled part have the same terms. */
struct model {
    size_t terms[MOST_TERMS], term_count;
    size_t scales[MOST_SCALES], scale_count;
    double rates[MOST_SCALES];
    double weights[MOST_COLUMNS]; /* a constant and the terms; then the same, scaled */
    double left;
};

struct search {
    const struct vr_state_sample *sample;
    const double *target;
    struct vr_matrix design;
    double *scale, *scaled, *residuals; /* of the model that was projected last */
    double *spare, *scores;             /* for two columns, and their products with z */
    struct vr_scope *scope;
};

/* For given rates the rest is linear. With no scale yet, the whole fit counts as scaled. */
static int project(const struct search *search, struct model *model)
{
    struct vr_matrix z = search->sample->z, design = search->design;
    size_t rows = z.rows, half = 1 + model->term_count, first = model->scale_count > 0 ? half : 0;

    vr_linear_evaluate(&(struct vr_linear){0, model->scale_count, model->scales, model->rates}, z,
                       search->scale);
    vr_exp_each(rows, search->scale);
    vr_fill(rows, 1, design.values);
    for (size_t i = 0; i < model->term_count; i++)
        memcpy(vr_column(design, 1 + i), vr_column(z, model->terms[i]), rows * sizeof(double));
    for (size_t i = 0; i < first; i++)
        vr_multiply_each(rows, search->scale, vr_column(design, i), vr_column(design, half + i));
    if (vr_regress(vr_columns_of(design, 0, first + half), search->target, model->weights,
                   search->residuals, search->scope) != 0)
        return -1;
    vr_multiply(1, vr_columns_of(design, first, half), vr_dense(model->weights + first, half, 1), 0,
                vr_dense(search->scaled, rows, 1));
    model->left = vr_dot(rows, search->residuals, search->residuals);
    return 0;
}

/* Gauss and Newton's steps in the rates alone, for as long as they pay. */
static int refine(const struct search *search, struct model *model)
{
    struct vr_matrix z = search->sample->z;
    size_t linear = 2 * (1 + model->term_count);

    if (project(search, model) != 0)
        return -1;
    for (int step = 0; step < MOST_STEPS && model->left > VR_ROUNDING_SHARE / 100; step++) {
        struct model next = *model;
        double changes[MOST_COLUMNS];

        for (size_t i = 0; i < model->scale_count; i++)
            vr_multiply_each(z.rows, search->scaled, vr_column(z, model->scales[i]),
                             vr_column(search->design, linear + i));
        if (vr_regress(vr_columns_of(search->design, 0, linear + model->scale_count),
                       search->residuals, changes, search->spare, search->scope) != 0)
            return -1;
        vr_add_scaled(model->scale_count, 1, changes + linear, next.rates);
        if (project(search, &next) != 0)
            return -1;
        if (!(next.left < model->left))
            return project(search, model);

        bool stalled = next.left > WORTH_A_TERM * model->left;
        *model = next;
        if (stalled)
            break;
    }
    return 0;
}

/* The coordinate whose product with `factor` best follows the residuals, if it is not `taken`. */
static size_t find_best(const struct search *search, const double *products, const double *factor,
                        const size_t *taken, size_t count, double *score)
{
    struct vr_matrix z = search->sample->z;
    size_t best = VR_NONE;

    *score = 0;
    for (size_t j = 0; j < z.columns; j++) {
        size_t i = 0;

        while (i < count && taken[i] != j)
            i++;
        if (i == count && fabs(products[j]) > *score) {
            *score = fabs(products[j]);
            best = j;
        }
    }
    *score /= sqrt(vr_dot(z.rows, factor, factor));
    return best;
}

/* Add the most promising coordinate to the scale or to the terms. False if there is none. */
static bool grow(const struct search *search, struct model *model)
{
    struct vr_matrix z = search->sample->z;
    double scale_score, term_score;

    vr_multiply_each(z.rows, search->residuals, search->scaled, search->spare);
    vr_multiply_each(z.rows, search->residuals, search->scale, search->spare + z.rows);
    for (size_t k = 0; k < 2; k++)
        vr_multiply(1, vr_transposed(z), vr_dense(search->spare + k * z.rows, z.rows, 1), 0,
                    vr_dense(search->scores + k * z.columns, z.columns, 1));

    size_t scale = find_best(search, search->scores, search->scaled, model->scales,
                             model->scale_count, &scale_score);
    size_t term = find_best(search, search->scores + z.columns, search->scale, model->terms,
                            model->term_count, &term_score);
    if (scale != VR_NONE && model->scale_count < MOST_SCALES &&
        (model->scale_count == 0 || scale_score > term_score)) {
        vr_multiply_each(z.rows, search->scaled, vr_column(z, scale), search->spare);
        model->rates[model->scale_count] =
            search->scores[scale] / vr_dot(z.rows, search->spare, search->spare);
        model->scales[model->scale_count++] = scale;
        return true;
    }
    if (term == VR_NONE || model->scale_count == 0 || model->term_count == MOST_TERMS)
        return false;
    model->terms[model->term_count++] = term;
    return true;
}

static int start_search(struct search *search, const struct vr_state_sample *sample,
                        const double *target, struct vr_scope *scope)
{
    size_t rows = sample->z.rows;

    *search = (struct search){
        .sample = sample,
        .target = target,
        .design = vr_dense(VR_NEW(scope, double, (rows * MOST_COLUMNS)), rows, MOST_COLUMNS),
        .scale = VR_NEW(scope, double, rows),
        .scaled = VR_NEW(scope, double, rows),
        .residuals = VR_NEW(scope, double, rows),
        .spare = VR_NEW(scope, double, 2 * rows),
        .scores = VR_NEW(scope, double, 2 * sample->z.columns),
        .scope = scope,
    };
    return vr_check_memory(scope);
}

static int fit_scaled(struct model *model, const struct vr_state_sample *sample,
                      const double *target, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct search search;

    if (start_search(&search, sample, target, &local) != 0 || project(&search, model) != 0)
        return -1;
    for (struct model next = *model; next.left > VR_ROUNDING_SHARE && grow(&search, &next);) {
        if (refine(&search, &next) != 0)
            return -1;
        if (!(next.left < WORTH_A_TERM * model->left))
            break;
        *model = next;
    }
    return 0;
}

/* An exponential of one coordinate, starting from the bend of the parabola that fits best. */
static int fit_exponential(struct model *model, const struct vr_state_sample *sample,
                           size_t coordinate, const double *target, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct search search;
    double parabola[3];

    if (start_search(&search, sample, target, &local) != 0 ||
        vr_regress_on_powers(sample->z.rows, vr_column(sample->z, coordinate), target, parabola,
                             search.residuals, scope) != 0)
        return -1;
    *model = (struct model){.scales = {coordinate},
                            .scale_count = 1,
                            .rates = {2 * parabola[2] / parabola[1]},
                            .left = 1};
    return fabs(model->rates[0]) < STEEPEST_RATE * sqrt((double)sample->z.rows)
               ? refine(&search, model)
               : 0;
}

static int keep_model(struct vr_proxy *proxy, const struct vr_state_sample *sample,
                      struct model *model, struct vr_scope *scope)
{
    size_t count = model->term_count;
    double factor = standardiser(sample, model->left), *scaled = model->weights + 1 + count;

    if (keep(&proxy->shift, sample, factor,
             (struct vr_linear){model->weights[0], count, model->terms, model->weights + 1},
             scope) != 0 ||
        keep(&proxy->scaled, sample, factor,
             (struct vr_linear){scaled[0], count, model->terms, scaled + 1}, scope) != 0)
        return -1;
    return keep(&proxy->log_scale, sample, 1,
                (struct vr_linear){0, model->scale_count, model->scales, model->rates}, scope);
}

/*
 * The coordinate itself has the right ranks. But the field was fitted to the target, and in the
 * tails its controls follow the target's shape, which for a scale is an exponential.
 */
static int fit_monotone(struct vr_proxy *proxy, const struct vr_state_sample *sample,
                        size_t coordinate, const double *target, struct vr_scope *scope)
{
    double correlation = vr_dot(sample->z.rows, vr_column(sample->z, coordinate), target);
    double left = 1 - correlation * correlation, trend = copysign(1, correlation);
    struct model model = {.left = 1};

    if (left > VR_ROUNDING_SHARE && fit_exponential(&model, sample, coordinate, target, scope) != 0)
        return -1;
    if (model.left < WORTH_A_SCALE * left)
        return keep_model(proxy, sample, &model, scope);
    return keep(&proxy->shift, sample, standardiser(sample, 0),
                (struct vr_linear){.count = 1, .coordinates = &coordinate, .weights = &trend},
                scope);
}

int vr_proxy_fit(struct vr_proxy *proxy, const struct vr_state_sample *sample, const double *target,
                 struct vr_scope *scope)
{
    size_t coordinate;

    *proxy = (struct vr_proxy){0};
    if (find_monotone(sample, target, &coordinate, scope) != 0)
        return -1;
    if (coordinate != VR_NONE)
        return fit_monotone(proxy, sample, coordinate, target, scope);

    double left = fit_linear(&proxy->shift, sample, target, VR_MOST_TERMS, scope);
    if (left < VR_ROUNDING_SHARE || !vr_proxy_exists(proxy))
        return left < 0 ? -1 : 0;

    struct model model = {.term_count = vr_min(proxy->shift.count, FIRST_TERMS)};
    for (size_t i = 0; i < model.term_count; i++)
        model.terms[i] = proxy->shift.coordinates[i];
    if (fit_scaled(&model, sample, target, scope) != 0)
        return -1;
    if (model.scale_count > 0 && model.left < fmin(WORTH_A_SCALE * left, MOST_LEFT))
        return keep_model(proxy, sample, &model, scope);
    if (left > MOST_LEFT)
        *proxy = (struct vr_proxy){0};
    return 0;
}
