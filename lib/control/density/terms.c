/*
 * Every product of a term and a variable is screened by its correlation with the residuals, which
 * is cheap. The best then go through forward selection, which allows for what the others explain.
 */
#include "control/density/terms.h"

#include <math.h>

#include "base/hash.h"
#include "stats/order.h"

enum { SHORTLIST = 3, SCREENED_TOGETHER = 32 }; /* the first is a multiple of the terms wanted */

static const double WORTH_ADDING = 4;  /* what a term must explain, in residual variances */
static const double NEW_ENOUGH = 1e-7; /* the share of its square that the others must leave */

enum { FREE_DEGREE = 3 };
static const double CREDIT_A_DEGREE = 0.4, LEAST_CREDIT = 0.03;

size_t vr_first_terms(const struct vr_density *form, bool crossed)
{
    size_t dim = form->frame.dim;

    return 1 + 2 * dim + form->logarithm_count + (crossed ? dim * (dim - 1) / 2 : 0);
}

void vr_terms_start(struct vr_regression *regression, bool crossed)
{
    size_t dim = regression->density.frame.dim;

    for (size_t v = 0; v < regression->variables.columns; v++)
        if (v < VR_LEVELLED * dim || v >= VR_KINDS * dim)
            vr_regression_add(regression, (struct vr_term){.variable = v});
    for (size_t j = 0; crossed && j < dim; j++)
        for (size_t i = 0; i < j; i++)
            vr_regression_add(regression, (struct vr_term){.parent = 1 + i, .variable = j});
}

/* What a product is, in whatever order it was multiplied. */
struct makeup {
    uint64_t key;
    size_t plain, other; /* its degree in the plain variables, and in the rest */
};

static struct makeup times(struct makeup makeup, size_t variable, size_t dim)
{
    size_t kind = variable / dim;
    size_t power = kind == VR_PLAIN_SQUARE || kind == VR_LEVELLED_SQUARE ? 2 : 1;

    makeup.key += power * vr_mix(1 + variable - (power - 1) * dim);
    makeup.plain += kind < VR_LEVELLED ? power : 0;
    makeup.other += kind < VR_LEVELLED ? 0 : power;
    return makeup;
}

/* The share of what it explains that counts: high powers fit the last draw, and miss the next. */
static double credit(struct makeup product)
{
    size_t degree = vr_max(product.plain + product.other, FREE_DEGREE);

    return fmax(LEAST_CREDIT, pow(CREDIT_A_DEGREE, (double)(degree - FREE_DEGREE)));
}

static bool is_allowed(struct makeup product, size_t variable, size_t dim, bool levelled)
{
    if (levelled)
        return product.plain == 0 || (product.plain <= 2 && product.other == 0);
    return variable < VR_LEVELLED * dim || variable >= VR_KINDS * dim;
}

static void square_each(struct vr_matrix from, struct vr_matrix to)
{
    for (size_t c = 0; c < from.columns; c++)
        vr_multiply_each(from.rows, vr_column(from, c), vr_column(from, c), vr_column(to, c));
}

/* What each product would explain if it were unrelated to the terms: variables x terms. */
static double *screen(const struct vr_regression *regression, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_matrix design = regression->design, variables = regression->variables;
    size_t rows = design.rows, count = variables.columns, size = count * design.columns;
    double *scores = VR_NEW(scope, double, size), *norms = VR_NEW(&local, double, size);
    struct vr_matrix work = vr_dense(VR_NEW(&local, double, (rows * count)), rows, count);
    double *squares = VR_NEW(&local, double, (rows * SCREENED_TOGETHER));

    if (vr_check_memory(scope) != 0)
        return NULL;
    for (size_t v = 0; v < count; v++)
        vr_multiply_each(rows, vr_column(variables, v), regression->residuals, vr_column(work, v));
    vr_multiply(1, vr_transposed(work), design, 0, vr_dense(scores, count, design.columns));
    square_each(variables, work);
    for (size_t first = 0; first < design.columns; first += SCREENED_TOGETHER) {
        size_t terms = vr_min(SCREENED_TOGETHER, design.columns - first);

        square_each(vr_columns_of(design, first, terms), vr_dense(squares, rows, terms));
        vr_multiply(1, vr_transposed(work), vr_dense(squares, rows, terms), 0,
                    vr_dense(norms + first * count, count, terms));
    }
    for (size_t i = 0; i < size; i++)
        scores[i] = isnormal(norms[i]) ? scores[i] / norms[i] * scores[i] : 0;
    return scores;
}

static bool is_among(const struct makeup *makeups, size_t count, uint64_t key)
{
    for (size_t i = 0; i < count; i++)
        if (makeups[i].key == key)
            return true;
    return false;
}

/* Returns how many products were listed, at most `room`, or -1. */
static int shortlist(const struct vr_regression *regression, bool levelled, struct vr_term *listed,
                     double *credits, size_t room, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_density *density = &regression->density;
    size_t terms = density->term_count, dim = density->frame.dim, count = 0;
    size_t variables = regression->variables.columns, size = terms * variables;
    double *scores = screen(regression, &local);
    struct makeup *makeups = VR_NEW(&local, struct makeup, terms + room);
    uint64_t *items = VR_NEW(&local, uint64_t, 2 * size);

    if (scores == NULL || vr_check_memory(scope) != 0)
        return -1;
    for (size_t t = 1; t < terms; t++)
        makeups[t] = times(makeups[density->terms[t].parent], density->terms[t].variable, dim);
    for (size_t i = 0; i < size; i++)
        scores[i] *= credit(times(makeups[i / variables], i % variables, dim));

    struct vr_order order = vr_sort(scores, size, items, items + size);
    for (size_t rank = size; rank-- > 0 && count < room;) {
        size_t index = vr_place_of(&order, rank);
        struct vr_term term = {.parent = index / variables, .variable = index % variables};
        struct makeup product = times(makeups[term.parent], term.variable, dim);

        if (is_allowed(product, term.variable, dim, levelled) &&
            !is_among(makeups, terms + count, product.key)) {
            makeups[terms + count] = product;
            credits[count] = credit(product);
            listed[count++] = term;
        }
    }
    return (int)count;
}

/* The listed products, less what the terms so far explain of them. */
struct candidates {
    const struct vr_term *terms;
    const double *credits;
    struct vr_matrix gram; /* both triangles */
    double *products;      /* with the residuals */
    double *least;         /* square that each must keep */
};

static int project(const struct vr_regression *regression, struct candidates *candidates,
                   struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_matrix design = regression->design, gram = candidates->gram;
    size_t rows = design.rows, terms = design.columns, count = gram.rows;
    struct vr_matrix columns = vr_dense(VR_NEW(&local, double, (rows * count)), rows, count),
                     overlaps = vr_dense(VR_NEW(&local, double, (terms * count)), terms, count),
                     fits = vr_dense(VR_NEW(&local, double, (terms * count)), terms, count);

    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t c = 0; c < count; c++) {
        double *column = vr_column(columns, c);

        vr_regression_column(regression, candidates->terms[c], column);
        candidates->products[c] = vr_dot(rows, column, regression->residuals);
        candidates->least[c] = NEW_ENOUGH * vr_dot(rows, column, column);
    }
    vr_add_gram(1, columns, gram);
    vr_symmetrise(gram.values, count);
    vr_multiply(1, vr_transposed(design), columns, 0, overlaps);
    memcpy(fits.values, overlaps.values, terms * count * sizeof(double));
    if (vr_regression_divide(regression, fits, scope) != 0)
        return -1;
    vr_multiply(-1, vr_transposed(overlaps), fits, 1, gram);
    return 0;
}

/* Take out of every candidate what one of them explains. That leaves nothing of itself. */
static void sweep(struct candidates *candidates, size_t chosen)
{
    const double *column = vr_column(candidates->gram, chosen);
    size_t count = candidates->gram.rows;

    vr_add_scaled(count, -candidates->products[chosen] / column[chosen], column,
                  candidates->products);
    candidates->least[chosen] = INFINITY;
    for (size_t c = 0; c < count; c++)
        if (isfinite(candidates->least[c]))
            vr_add_scaled(count, -column[c] / column[chosen], column,
                          vr_column(candidates->gram, c));
}

static int select_forward(struct vr_regression *regression, struct candidates *candidates,
                          size_t wanted)
{
    size_t rows = regression->design.rows, added = 0;
    double left = vr_dot(rows, regression->residuals, regression->residuals);
    double noise = NEW_ENOUGH * left; /* of the arithmetic, once a term explains everything */

    for (; added < wanted; added++) {
        double most = fmax(noise, WORTH_ADDING * left / (double)rows);
        size_t best = VR_NONE;

        for (size_t c = 0; c < candidates->gram.rows; c++) {
            double square = vr_column(candidates->gram, c)[c], product = candidates->products[c];
            double merit = candidates->credits[c] * product / square * product;

            if (square > candidates->least[c] && merit > most) {
                most = merit;
                best = c;
            }
        }
        if (best == VR_NONE)
            break;
        vr_regression_add(regression, candidates->terms[best]);
        sweep(candidates, best);
        left -= most / candidates->credits[best];
    }
    return (int)added;
}

int vr_terms_extend(struct vr_regression *regression, bool levelled, size_t wanted,
                    struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_term *listed = VR_NEW(&local, struct vr_term, SHORTLIST * wanted);
    double *credits = VR_NEW(&local, double, SHORTLIST *wanted);
    int found = vr_check_memory(scope) == 0
                    ? shortlist(regression, levelled, listed, credits, SHORTLIST * wanted, scope)
                    : -1;

    if (found <= 0)
        return found;

    size_t count = (size_t)found;
    struct candidates candidates = {
        .terms = listed,
        .credits = credits,
        .gram = vr_dense(VR_NEW(&local, double, (count * count)), count, count),
        .products = VR_NEW(&local, double, count),
        .least = VR_NEW(&local, double, count),
    };
    if (vr_check_memory(scope) != 0 || project(regression, &candidates, scope) != 0)
        return -1;
    return select_forward(regression, &candidates, wanted);
}
