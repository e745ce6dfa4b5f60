#include "control/density/density.h"

#include <math.h>

#include "base/vectorise.h"

#define PREFIX "density-"

enum { LANES = 8, MOST_VARIABLES = (VR_KINDS + 2) * VR_DENSITY_COORDINATES };

/* These are part of what a recipe means, and so must never change. */
static const double LEVEL = 3;           /* that a levelled z approaches */
static const double LEVELLED_MEAN = 0.8; /* of its square, roughly */
static const double LEAST_DISTANCE = 1e-12, LEAST_ARGUMENT = 1e-3;

/* From the bound, as a share of the centre's distance. */
static double distance(const struct vr_density *density, struct vr_logarithm logarithm, double x)
{
    return (x - logarithm.bound) / (density->frame.centre[logarithm.coordinate] - logarithm.bound);
}

/* The first columns are z already. */
static void fill_variables(const struct vr_density *density, struct vr_matrix x,
                           struct vr_matrix variables)
{
    size_t dim = density->frame.dim, kind = dim * variables.stride;

    for (size_t j = 0; j < dim; j++)
        for (double *at = vr_column(variables, j), *end = at + x.rows; at < end; at++) {
            double z = *at, levelled = z / sqrt(1 + z * z / (LEVEL * LEVEL));

            at[VR_PLAIN_SQUARE * kind] = z * z - 1;
            at[VR_LEVELLED * kind] = levelled;
            at[VR_LEVELLED_SQUARE * kind] = levelled * levelled - LEVELLED_MEAN;
        }
    for (size_t i = 0; i < density->logarithm_count; i++) {
        struct vr_logarithm logarithm = density->logarithms[i];

        for (size_t r = 0; r < x.rows; r++)
            vr_column(variables, VR_KINDS * dim + i)[r] =
                log(fmax(distance(density, logarithm, vr_column(x, logarithm.coordinate)[r]),
                         LEAST_DISTANCE));
    }
}

void vr_density_variables(const struct vr_density *density, struct vr_matrix x,
                          struct vr_matrix variables)
{
    vr_frame_points(&density->frame, x, vr_columns_of(variables, 0, density->frame.dim));
    fill_variables(density, x, variables);
}

double vr_density_link(double link, double polynomial, double *slope)
{
    double argument = 1 - link * polynomial;

    *slope = argument > LEAST_ARGUMENT ? 1 / argument : 0;
    return link > 0 ? -log(fmax(argument, LEAST_ARGUMENT)) / link : polynomial;
}

/* A few rows at a time keep every term in the cache. */
struct lanes {
    double variables[MOST_VARIABLES][LANES], slopes[MOST_VARIABLES][LANES];
    double terms[VR_DENSITY_TERMS][LANES], sums[VR_DENSITY_TERMS][LANES];
};

/* Horner's rule over the tree of terms leaves P in sums[0], and its slope by each variable. */
VR_VECTORISED static void sum_terms(const struct vr_density *density, const double *coefficients,
                                    struct lanes *lanes)
{
    memset(lanes->slopes, 0, vr_density_variable_count(density) * sizeof lanes->slopes[0]);
    for (size_t r = 0; r < LANES; r++) {
        lanes->terms[0][r] = 1;
        lanes->sums[0][r] = coefficients[0];
    }
    for (size_t t = 1; t < density->term_count; t++) {
        struct vr_term term = density->terms[t];
        double product[LANES], coefficient = coefficients[t];

        for (size_t r = 0; r < LANES; r++)
            product[r] = lanes->terms[term.parent][r] * lanes->variables[term.variable][r];
        memcpy(lanes->terms[t], product, sizeof product);
        for (size_t r = 0; r < LANES; r++)
            lanes->sums[t][r] = coefficient;
    }
    for (size_t t = density->term_count; t-- > 1;) {
        struct vr_term term = density->terms[t];
        double sum[LANES];

        memcpy(sum, lanes->sums[t], sizeof sum);
        for (size_t r = 0; r < LANES; r++)
            lanes->sums[term.parent][r] += sum[r] * lanes->variables[term.variable][r];
        for (size_t r = 0; r < LANES; r++)
            lanes->slopes[term.variable][r] += sum[r] * lanes->terms[term.parent][r];
    }
}

static double slope_by_z(const struct lanes *lanes, size_t dim, size_t j, size_t r)
{
    double z = lanes->variables[j][r], levelled = lanes->variables[VR_LEVELLED * dim + j][r];
    double shrinkage = z != 0 ? levelled / z : 1;

    return lanes->slopes[j][r] + 2 * z * lanes->slopes[VR_PLAIN_SQUARE * dim + j][r] +
           shrinkage * shrinkage * shrinkage *
               (lanes->slopes[VR_LEVELLED * dim + j][r] +
                2 * levelled * lanes->slopes[VR_LEVELLED_SQUARE * dim + j][r]);
}

/* A logarithm's slope is by x; z_k moves its coordinate by an element of the frame's factor. */
static void add_logarithms(const struct vr_density *density, const struct lanes *lanes,
                           struct vr_matrix x, struct vr_matrix by_z)
{
    const struct vr_frame *frame = &density->frame;

    for (size_t i = 0; i < density->logarithm_count; i++) {
        struct vr_logarithm logarithm = density->logarithms[i];
        size_t j = logarithm.coordinate;
        double slopes[LANES];

        for (size_t r = 0; r < x.rows; r++)
            slopes[r] = distance(density, logarithm, vr_column(x, j)[r]) > LEAST_DISTANCE
                            ? lanes->slopes[VR_KINDS * frame->dim + i][r] * frame->scale[j] /
                                  (vr_column(x, j)[r] - logarithm.bound)
                            : 0;
        for (size_t k = frame->factor != NULL ? 0 : j; k <= j; k++)
            vr_add_scaled(x.rows, frame->factor != NULL ? frame->factor[k * frame->dim + j] : 1,
                          slopes, vr_column(by_z, k));
    }
}

/* At most LANES rows. `z` is replaced by the gradient by z. */
static void evaluate_lanes(const struct vr_density *density, const double *coefficients,
                           struct vr_matrix x, double *s, struct vr_matrix z, struct lanes *lanes)
{
    size_t dim = density->frame.dim, count = vr_density_variable_count(density);
    double slopes[LANES];

    if (x.rows < LANES)
        memset(lanes->variables, 0, count * sizeof lanes->variables[0]);
    for (size_t j = 0; j < dim; j++)
        memcpy(lanes->variables[j], vr_column(z, j), x.rows * sizeof(double));
    fill_variables(density, x, vr_view((double *)lanes->variables, x.rows, count, LANES));
    sum_terms(density, coefficients, lanes);
    for (size_t r = 0; r < x.rows; r++)
        s[r] = density->top + vr_density_link(density->link, lanes->sums[0][r], &slopes[r]);
    for (size_t j = 0; j < dim; j++)
        for (size_t r = 0; r < x.rows; r++)
            vr_column(z, j)[r] = slope_by_z(lanes, dim, j, r);
    add_logarithms(density, lanes, x, z);
    for (size_t j = 0; density->link > 0 && j < dim; j++)
        for (size_t r = 0; r < x.rows; r++)
            vr_column(z, j)[r] *= slopes[r];
}

void vr_density_evaluate(const struct vr_density *density, size_t cell, struct vr_matrix x,
                         double *s, struct vr_matrix gradient)
{
    const struct vr_frame *frame = &density->frame;
    const double *coefficients =
        density->coefficients + vr_min(cell / density->span, density->folds) * density->term_count;
    struct lanes lanes;

    vr_frame_points(frame, x, gradient);
    for (size_t first = 0; first < x.rows; first += LANES) {
        size_t rows = vr_min(LANES, x.rows - first);

        evaluate_lanes(density, coefficients, vr_view(x.values + first, rows, x.columns, x.stride),
                       s + first,
                       vr_view(gradient.values + first, rows, x.columns, gradient.stride), &lanes);
    }
    if (frame->factor != NULL)
        vr_apply_factor(VR_OVER_L_TRANSPOSED, frame->factor, gradient);
    for (size_t j = 0; j < frame->dim; j++)
        for (size_t r = 0; r < x.rows; r++)
            vr_column(gradient, j)[r] /= frame->scale[j];
}

void vr_density_record(const struct vr_density *density, struct vr_meta *recipe)
{
    VR_LOCAL(local, recipe->scope);
    struct vr_meta own = {.scope = &local};
    size_t terms = density->term_count, logarithms = density->logarithm_count;
    double *pairs = VR_NEW(&local, double, 2 * (terms + logarithms));

    if (pairs == NULL)
        return;
    for (size_t t = 0; t < terms; t++) {
        pairs[2 * t] = (double)density->terms[t].parent;
        pairs[2 * t + 1] = (double)density->terms[t].variable;
    }
    for (size_t i = 0; i < logarithms; i++) {
        pairs[2 * (terms + i)] = (double)density->logarithms[i].coordinate;
        pairs[2 * (terms + i) + 1] = density->logarithms[i].bound;
    }
    vr_frame_record(&density->frame, &own);
    vr_meta_add(&own, "terms", "%zu", terms);
    vr_meta_add(&own, "logarithms", "%zu", logarithms);
    vr_meta_add_numbers(&own, "pairs", pairs, 2 * (terms + logarithms));
    vr_meta_add_numbers(&own, "link", (const double[]){density->top, density->link}, 2);
    vr_meta_add(&own, "folds", "%zu", density->folds);
    vr_meta_add(&own, "span", "%zu", density->span);
    vr_meta_add_numbers(&own, "coefficients", density->coefficients, (density->folds + 1) * terms);
    for (size_t i = 0; i < own.count; i++)
        vr_meta_set(recipe, vr_format(&local, PREFIX "%s", own.entries[i].key),
                    own.entries[i].value);
}

static bool read_index(double value, size_t limit, size_t *index)
{
    bool sound = value >= 0 && value < (double)limit && value == floor(value);

    *index = sound ? (size_t)value : 0;
    return sound;
}

static int read_pairs(struct vr_density *density, const struct vr_meta *own, struct vr_scope *scope)
{
    size_t terms = density->term_count, logarithms = density->logarithm_count;
    const double *pairs = vr_meta_numbers(own, "pairs", 2 * (terms + logarithms), scope);
    bool sound = true;

    density->terms = VR_NEW(scope, struct vr_term, terms);
    density->logarithms = VR_NEW(scope, struct vr_logarithm, logarithms);
    if (pairs == NULL || vr_check_memory(scope) != 0)
        return -1;
    for (size_t t = 1; t < terms && sound; t++)
        sound = read_index(pairs[2 * t], t, &density->terms[t].parent) &&
                read_index(pairs[2 * t + 1], vr_density_variable_count(density),
                           &density->terms[t].variable);
    for (size_t i = 0; i < logarithms && sound; i++) {
        sound = read_index(pairs[2 * (terms + i)], density->frame.dim,
                           &density->logarithms[i].coordinate);
        density->logarithms[i].bound = pairs[2 * (terms + i) + 1];
    }
    return sound ? 0 : vr_fail(scope, "its " PREFIX "pairs name a term or variable that it lacks");
}

int vr_density_read(struct vr_density *density, const struct vr_meta *recipe, size_t dim,
                    struct vr_scope *scope)
{
    struct vr_meta own = {.scope = scope};
    const double *link;

    for (size_t i = 0; i < recipe->count; i++)
        if (vr_starts_with(recipe->entries[i].key, PREFIX))
            vr_meta_set(&own, recipe->entries[i].key + strlen(PREFIX), recipe->entries[i].value);
    *density = (struct vr_density){.term_count = 1, .folds = 1, .span = 1};
    if (dim > VR_DENSITY_COORDINATES)
        return vr_fail(scope, "a fitted density has at most %d coordinates",
                       VR_DENSITY_COORDINATES);
    if (vr_frame_read(&density->frame, &own, dim, scope) != 0 ||
        vr_meta_count(&own, "terms", 1, VR_DENSITY_TERMS, &density->term_count, scope) != 0 ||
        vr_meta_count(&own, "logarithms", 0, 2 * dim, &density->logarithm_count, scope) != 0 ||
        vr_meta_count(&own, "folds", 1, VR_DENSITY_FOLDS, &density->folds, scope) != 0 ||
        vr_meta_count(&own, "span", 1, VR_MOST_FOLDS, &density->span, scope) != 0 ||
        read_pairs(density, &own, scope) != 0 ||
        (link = vr_meta_numbers(&own, "link", 2, scope)) == NULL)
        return -1;
    density->top = link[0];
    density->link = fmax(0, link[1]);
    density->coefficients =
        vr_meta_numbers(&own, "coefficients", (density->folds + 1) * density->term_count, scope);
    return density->coefficients == NULL ? -1 : 0;
}
