/*
 * Coordinate k governs j if it changes the curvature of the log density along j. Let r_j be what a
 * straight line leaves of gradient j. Integrating by parts twice shows that the mean of r_j g_j g_k
 * is about that third derivative, and is exactly 0 unless j and k meet in a term of the density.
 * With z_k in place of g_k, whatever is merely correlated with a hub would look like one.
 */
#include "control/family/hubs/find.h"

#include <math.h>
#include <stdlib.h>

#include "stats/stepwise.h"

enum {
    MOST_FOUND = 6,
    CANDIDATES = 32, /* that are looked at again once a hub is known */
    LEAST_GOVERNED = 3,
    GOVERNED_ONE_IN = 25,
    FACTORS = 3, /* 1, z_j and line j */
    TERMS = FACTORS * (FACTORS + 1) / 2 + 2 * FACTORS,
};

/* Beyond chance among any number of coordinates. Among few, a lower t will do. */
static const double SURE_T_SQUARED = 10;
/* Effects are squared relative changes of curvature, summed over the governed. */
static const double LEAST_WIDE_EFFECT = 0.05, LEAST_EFFECT = 0.002;
/* One that governs few is a hub only if it stands out, as a residual sd does. */
static const double STANDS_OUT = 2;

struct candidate {
    size_t place, governed;
    double effect;
};

struct hunt {
    const struct vr_study *study;
    struct vr_matrix left; /* r, less what the hubs so far explain */
    double *variances;     /* of the gradients */
    struct candidate *candidates;
    size_t count;
};

static void square(struct vr_matrix matrix)
{
    vr_multiply_each(matrix.rows * matrix.columns, matrix.values, matrix.values, matrix.values);
}

static void centre(size_t count, double *values)
{
    double mean = vr_sum(count, values) / (double)count;

    for (size_t r = 0; r < count; r++)
        values[r] -= mean;
}

/* The sums of r_j g_j g_k for each j and candidate k, and the sums of their squares. */
static int sum_products(const struct hunt *hunt, struct vr_matrix sums, struct vr_matrix squares,
                        struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_matrix g = hunt->study->g, products = vr_new_matrix(g.rows, g.columns, &local),
                     tried = vr_new_matrix(g.rows, hunt->count, &local);

    if (vr_check_memory(scope) != 0)
        return -1;
    vr_multiply_each(g.rows * g.columns, hunt->left.values, g.values, products.values);
    for (size_t j = 0; j < g.columns; j++)
        centre(g.rows, vr_column(products, j));
    for (size_t c = 0; c < hunt->count; c++)
        memcpy(vr_column(tried, c), vr_column(g, hunt->candidates[c].place),
               g.rows * sizeof(double));
    vr_multiply(1, vr_transposed(products), tried, 0, sums);
    square(products);
    square(tried);
    vr_multiply(1, vr_transposed(products), tried, 0, squares);
    return 0;
}

static int by_reach(const void *left, const void *right)
{
    const struct candidate *a = left, *b = right;
    double ours = a->effect * (double)a->governed, theirs = b->effect * (double)b->governed;

    return ours != theirs ? (ours < theirs) - (ours > theirs)
                          : (a->place > b->place) - (a->place < b->place);
}

static int rank_candidates(struct hunt *hunt, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t dim = hunt->left.columns;
    double rows = (double)hunt->left.rows,
           least = fmin(SURE_T_SQUARED, 2 * log((double)dim)) * rows / hunt->study->sample.distinct;
    struct vr_matrix sums = vr_new_matrix(dim, hunt->count, &local),
                     squares = vr_new_matrix(dim, hunt->count, &local);

    if (sum_products(hunt, sums, squares, scope) != 0)
        return -1;
    for (size_t c = 0; c < hunt->count; c++) {
        struct candidate found = {.place = hunt->candidates[c].place};

        for (size_t j = 0; j < dim; j++) {
            double sum = vr_column(sums, c)[j];

            if (j == found.place || !(sum * sum > least * vr_column(squares, c)[j]) ||
                vr_places_has(&hunt->study->hubs, j))
                continue;
            found.governed++;
            found.effect += pow(sum / rows / hunt->variances[j], 2) / hunt->variances[found.place];
        }
        hunt->candidates[c] = found;
    }
    qsort(hunt->candidates, hunt->count, sizeof *hunt->candidates, by_reach);
    return 0;
}

/* These give a place among the ranked candidates, or VR_NONE. */
static size_t governs_many(const struct hunt *hunt)
{
    size_t many = vr_max(LEAST_GOVERNED, hunt->left.columns / GOVERNED_ONE_IN);

    for (size_t c = 0; c < hunt->count; c++)
        if (hunt->candidates[c].governed >= many && hunt->candidates[c].effect > LEAST_WIDE_EFFECT)
            return c;
    return VR_NONE;
}

static size_t stands_out(const struct hunt *hunt, size_t least_governed)
{
    const struct candidate *all = hunt->candidates;
    size_t best = 0;

    for (size_t c = 0; c < hunt->count; c++)
        best = all[c].effect > all[best].effect ? c : best;
    for (size_t c = 0; c < hunt->count; c++)
        if (c != best && all[best].effect < STANDS_OUT * all[c].effect)
            return VR_NONE;
    return all[best].effect > LEAST_EFFECT && all[best].governed >= least_governed ? best : VR_NONE;
}

/*
 * Take out of each r_j the hub's products with z_j and line j. Their own products go too: those
 * are the curve of a link function, by which every fixed effect would pass for a hub.
 */
static int remove_explained(const struct hunt *hunt, size_t hub, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_study *study = hunt->study;
    size_t rows = study->z.rows;
    struct vr_matrix design = vr_new_matrix(rows, TERMS, &local),
                     powers = vr_new_matrix(rows, 3, &local);
    double coefficients[TERMS];

    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t r = 0; r < rows; r++)
        for (size_t k = 0; k < powers.columns; k++)
            vr_column(powers, k)[r] = pow(tanh(vr_column(study->z, hub)[r] / 3), (double)k);
    for (size_t j = 0; j < study->z.columns; j++) {
        const double *factors[FACTORS] = {powers.values, vr_column(study->z, j),
                                          vr_column(study->line, j)};
        double *left = vr_column(hunt->left, j);

        for (size_t a = 0, term = 0; a < FACTORS; a++) {
            for (size_t b = 0; b <= a; b++)
                vr_multiply_each(rows, factors[a], factors[b], vr_column(design, term++));
            for (size_t k = 1; k < powers.columns; k++)
                vr_multiply_each(rows, factors[a], vr_column(powers, k), vr_column(design, term++));
        }
        if (vr_regress(design, left, coefficients, left, scope) != 0)
            return -1;
    }
    return 0;
}

static int start_hunt(struct hunt *hunt, const struct vr_study *study, struct vr_scope *scope)
{
    size_t rows = study->g.rows, dim = study->g.columns;

    *hunt = (struct hunt){.study = study,
                          .variances = VR_NEW(scope, double, dim),
                          .candidates = VR_NEW(scope, struct candidate, dim),
                          .count = dim};
    for (size_t j = 0; vr_check_memory(scope) == 0 && j < dim; j++) {
        const double *g = vr_column(study->g, j);

        hunt->variances[j] = vr_dot(rows, g, g) / (double)rows;
        hunt->candidates[j].place = j;
    }
    return vr_check_memory(scope);
}

static size_t most_hubs(const struct vr_study *study)
{
    return vr_min(MOST_FOUND, study->g.columns / 2);
}

int vr_find_hubs(struct vr_study *study, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_columns *hubs = &study->hubs;
    struct hunt hunt;

    if (start_hunt(&hunt, study, &local) != 0 ||
        (hunt.left = vr_study_left(study, &local)).values == NULL)
        return -1;
    while (hubs->count < most_hubs(study)) {
        vr_progress(scope, "finding hubs", hubs->count, most_hubs(study));
        if (rank_candidates(&hunt, scope) != 0)
            return -1;

        size_t chosen = governs_many(&hunt);
        if (chosen == VR_NONE)
            chosen = stands_out(&hunt, hubs->count == 0 ? LEAST_GOVERNED : 2);
        if (chosen == VR_NONE)
            break;
        if (vr_columns_add(hubs, hunt.candidates[chosen].place, scope) != 0 ||
            remove_explained(&hunt, hunt.candidates[chosen].place, scope) != 0)
            return -1;
        hunt.count = vr_min(hunt.count - 1, CANDIDATES);
        hunt.candidates[chosen] = hunt.candidates[hunt.count];
    }
    return 0;
}

/* A missed hub is among the coordinates that the model fits worst. */
int vr_find_missed_hub(struct vr_study *study, struct vr_matrix left, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct hunt hunt;

    if (study->hubs.count >= most_hubs(study))
        return 0;
    if (start_hunt(&hunt, study, &local) != 0)
        return -1;
    hunt.left = left;
    for (size_t j = 0; j < left.columns; j++) {
        double squares = vr_dot(left.rows, vr_column(left, j), vr_column(left, j));

        hunt.candidates[j].governed = squares > 0;
        hunt.candidates[j].effect = squares > 0 ? squares / hunt.variances[j] : 0;
    }
    qsort(hunt.candidates, hunt.count, sizeof *hunt.candidates, by_reach);
    hunt.count = vr_min(hunt.count, CANDIDATES);
    while (hunt.count > 1 && hunt.candidates[hunt.count - 1].governed == 0)
        hunt.count--;
    if (rank_candidates(&hunt, scope) != 0)
        return -1;

    size_t chosen = stands_out(&hunt, 1);
    if (chosen == VR_NONE || vr_places_has(&study->hubs, hunt.candidates[chosen].place))
        return 0;
    return vr_columns_add(&study->hubs, hunt.candidates[chosen].place, scope) != 0 ? -1 : 1;
}
