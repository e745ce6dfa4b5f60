/*
 * The column for a function G is (alpha - at) (G(y) - G(x)) + E[at G(y)] - E[at] G(x), where y is
 * the proposal, and at its acceptance probability under the normal stand-in.
 */
#include "control/family/poisson/columns.h"

#include <math.h>

#include "control/family/poisson/terms.h"

/* Scratch columns. Then come the mean of the proposal, room to whiten, and G(x) in the paper's
 * form. */
enum {
    X,
    Y,
    K,
    SURPLUS, /* alpha - at */
    PHI,     /* the mean acceptance in d, d + 2, ... dimensions */
    DAMPED_X = PHI + VR_MOST_SHIFTS,
    DAMPED_Y = DAMPED_X + 2,
    DAMPED_MEAN = DAMPED_Y + 2,
    U = DAMPED_MEAN + 2,
    UY,
    UK,
    V,
    VY,
    VK,
    HERE,
    THERE,
    MEAN, /* G(x), G(y) and E[at G(y)] */
    FIXED,
};

static const double *centre_for(const struct vr_poisson *poisson, const struct vr_rows *rows)
{
    return poisson->centres + vr_min(rows->cell, poisson->fits - 1) * poisson->transition.dim;
}

static void fill_lengths(const struct vr_poisson *poisson, const struct vr_rows *rows,
                         const double *points, double *squares)
{
    size_t dim = poisson->transition.dim;
    struct vr_matrix z = vr_block_of(rows, vr_scratch(rows, FIXED + dim), dim);
    const double *centre = centre_for(poisson, rows);
    double scale = 1 / sqrt(poisson->spread);

    for (size_t j = 0; j < dim; j++)
        for (size_t r = 0; r < z.rows; r++)
            vr_column(z, j)[r] = (points[j * rows->stride + r] - centre[j]) * scale;
    if (poisson->transition.factor != NULL)
        vr_apply_factor(VR_OVER_L, poisson->transition.factor, z);
    vr_fill(z.rows, 0, squares);
    for (size_t j = 0; j < dim; j++)
        for (size_t r = 0; r < z.rows; r++)
            squares[r] += vr_column(z, j)[r] * vr_column(z, j)[r];
}

/* After a rejection the state, and so every mean over its proposals, is the same. */
static bool repeats(const struct vr_rows *rows, size_t r)
{
    return r > 0 && vr_scratch(rows, X)[r] == vr_scratch(rows, X)[r - 1] &&
           vr_scratch(rows, K)[r] == vr_scratch(rows, K)[r - 1];
}

static bool has_damped_terms(const struct vr_poisson *poisson)
{
    for (size_t c = 0; c < poisson->term_count; c++)
        if (poisson->terms[c].shape == VR_U_DAMPED)
            return true;
    return false;
}

static void fill_shared(const struct vr_poisson *poisson, const struct vr_rows *rows)
{
    const struct vr_surrogate *surrogate = &poisson->surrogate;
    const double *x = vr_scratch(rows, X), *y = vr_scratch(rows, Y), *k = vr_scratch(rows, K);
    size_t dampings = has_damped_terms(poisson) ? 2 : 0;
    double phi[VR_MOST_SHIFTS] = {0};

    for (size_t r = 0; r < rows->count; r++) {
        bool same = repeats(rows, r);

        vr_scratch(rows, SURPLUS)[r] =
            vr_input(rows, poisson->transition.acceptance)[r] -
            (y[r] > x[r] ? exp(-surrogate->tilt * (y[r] - x[r]) / 2) : 1);
        if (!same)
            vr_mean_acceptance(surrogate, surrogate->dim, x[r], k[r], surrogate->step,
                               VR_MOST_SHIFTS, phi);
        for (size_t i = 0; i < VR_MOST_SHIFTS; i++)
            vr_scratch(rows, PHI + i)[r] = phi[i];
        for (size_t i = 0; i < dampings; i++) {
            double damping = 0.25 * (double)(i + 1) / sqrt(surrogate->dim),
                   *mean = vr_scratch(rows, DAMPED_MEAN + i);

            vr_scratch(rows, DAMPED_X + i)[r] = exp(-damping * x[r]);
            vr_scratch(rows, DAMPED_Y + i)[r] = exp(-damping * y[r]);
            mean[r] = same ? mean[r - 1] : vr_mean_damped(surrogate, damping, x[r], k[r]);
        }
    }
}

static double shape_at(const struct vr_poisson *poisson, size_t i, size_t j)
{
    const double *covariance = poisson->transition.covariance;

    return covariance != NULL ? covariance[j * poisson->transition.dim + i] : i == j;
}

/*
 * A coordinate of the state, the proposal and its mean, into three scratch columns from `column`.
 */
static void fill_coordinate(const struct vr_poisson *poisson, const struct vr_rows *rows, size_t j,
                            size_t column)
{
    const double *points[] = {vr_input(rows, j), vr_input(rows, poisson->transition.proposal + j),
                              vr_scratch(rows, FIXED + j)};
    double centre = centre_for(poisson, rows)[j],
           scale = 1 / sqrt(poisson->spread * shape_at(poisson, j, j));

    for (size_t i = 0; i < VR_LENGTH(points); i++) {
        double *out = vr_scratch(rows, column + i);

        for (size_t r = 0; r < rows->count; r++)
            out[r] = (points[i][r] - centre) * scale;
    }
}

#define AT(column) (rows->scratch[(column)*rows->stride + r])
#define FOR_EACH_ROW(here, there, mean)        \
    for (size_t r = 0; r < rows->count; r++) { \
        AT(HERE) = (here);                     \
        AT(THERE) = (there);                   \
        AT(MEAN) = (mean);                     \
    }                                          \
    break

static double square(double value)
{
    return value * value;
}

static void fill_function(const struct vr_poisson *poisson, const struct vr_rows *rows,
                          const struct vr_poisson_term *term)
{
    double c2 = poisson->surrogate.step, d = poisson->surrogate.dim;
    size_t more = term->shape == VR_U_MORE_DAMPED;
    double correlation =
        term->shape != VR_UV
            ? 0
            : shape_at(poisson, term->u, term->v) /
                  sqrt(shape_at(poisson, term->u, term->u) * shape_at(poisson, term->v, term->v));

    switch (term->shape) {
    case VR_U:
        FOR_EACH_ROW(AT(U), AT(UY), AT(UK) * AT(PHI + 1));
    case VR_U_DAMPED:
    case VR_U_MORE_DAMPED:
        FOR_EACH_ROW(AT(U) * AT(DAMPED_X + more), AT(UY) * AT(DAMPED_Y + more),
                     AT(UK) * AT(DAMPED_MEAN + more));
    case VR_U2:
        FOR_EACH_ROW(square(AT(U)), square(AT(UY)),
                     square(AT(UK)) * AT(PHI + 2) + c2 * AT(PHI + 1));
    case VR_U3:
        FOR_EACH_ROW(AT(U) * square(AT(U)), AT(UY) * square(AT(UY)),
                     AT(UK) * (square(AT(UK)) * AT(PHI + 3) + 3 * c2 * AT(PHI + 2)));
    case VR_U4:
        FOR_EACH_ROW(square(square(AT(U))), square(square(AT(UY))),
                     square(AT(UK)) * (square(AT(UK)) * AT(PHI + 4) + 6 * c2 * AT(PHI + 3)) +
                         3 * c2 * c2 * AT(PHI + 2));
    case VR_U2_X:
        FOR_EACH_ROW(square(AT(U)) * AT(X), square(AT(UY)) * AT(Y),
                     c2 * ((d + 2) * c2 * AT(PHI + 2) + AT(K) * AT(PHI + 3)) +
                         square(AT(UK)) * ((d + 4) * c2 * AT(PHI + 3) + AT(K) * AT(PHI + 4)));
    case VR_X:
        FOR_EACH_ROW(AT(X), AT(Y), AT(K) * AT(PHI + 2) + d * c2 * AT(PHI + 1));
    case VR_X2:
        FOR_EACH_ROW(square(AT(X)), square(AT(Y)),
                     (d + 2) * c2 * (d * c2 * AT(PHI + 2) + 2 * AT(K) * AT(PHI + 3)) +
                         square(AT(K)) * AT(PHI + 4));
    case VR_UV:
        FOR_EACH_ROW(AT(U) * AT(V), AT(UY) * AT(VY),
                     AT(UK) * AT(VK) * AT(PHI + 2) + c2 * correlation * AT(PHI + 1));
    case VR_PAPER:
        FOR_EACH_ROW(vr_paper_function(poisson->parameters, AT(U), AT(X)),
                     vr_paper_function(poisson->parameters, AT(UY), AT(Y)),
                     repeats(rows, r)
                         ? vr_scratch(rows, MEAN)[r - 1]
                         : vr_mean_paper_function(&poisson->surrogate, poisson->parameters, AT(X),
                                                  AT(UK), AT(K)));
    case VR_ITSELF:
        break;
    }
}

/* A formula may be undefined at a proposal outside the support, which is never accepted. */
static void fill_own_column(const struct vr_poisson *poisson, const struct vr_rows *rows,
                            const struct vr_poisson_term *term, double *column)
{
    for (size_t r = 0; r < rows->count; r++) {
        double change = vr_input(rows, term->v)[r] - vr_input(rows, poisson->f + term->u)[r];

        column[r] =
            isfinite(change) ? vr_input(rows, poisson->transition.acceptance)[r] * change : 0;
    }
}

static double *kept_function(const struct vr_poisson *poisson, const struct vr_rows *rows,
                             size_t control)
{
    return vr_scratch(rows, FIXED + 2 * poisson->transition.dim + control);
}

static void evaluate(const struct vr_set *set, const struct vr_rows *rows, struct vr_matrix h)
{
    const struct vr_poisson *poisson = set->self;
    const struct vr_transition *transition = &poisson->transition;

    vr_transition_mean(transition, rows,
                       vr_block_of(rows, vr_scratch(rows, FIXED), transition->dim));
    fill_lengths(poisson, rows, rows->inputs, vr_scratch(rows, X));
    fill_lengths(poisson, rows, vr_input(rows, transition->proposal), vr_scratch(rows, Y));
    if (transition->move == VR_RWM)
        memcpy(vr_scratch(rows, K), vr_scratch(rows, X), rows->count * sizeof(double));
    else
        fill_lengths(poisson, rows, vr_scratch(rows, FIXED), vr_scratch(rows, K));
    fill_shared(poisson, rows);

    for (size_t c = 0, loaded = VR_NONE; c < set->count; c++) {
        const struct vr_poisson_term *term = &poisson->terms[c];
        double *column = vr_column(h, c);

        if (term->shape == VR_ITSELF) {
            fill_own_column(poisson, rows, term, column);
            continue;
        }
        if (term->u != loaded)
            fill_coordinate(poisson, rows, loaded = term->u, U);
        if (term->shape == VR_UV)
            fill_coordinate(poisson, rows, term->v, V);
        fill_function(poisson, rows, term);
        for (size_t r = 0; r < rows->count; r++)
            column[r] = AT(SURPLUS) * (AT(THERE) - AT(HERE)) + AT(MEAN) - AT(PHI) * AT(HERE);
        if (term->shape == VR_PAPER)
            memcpy(kept_function(poisson, rows, c), vr_scratch(rows, HERE),
                   rows->count * sizeof(double));
    }
}

/*
 * The paper's equation 22, with PG = G + the column: cov(f, G + PG) / mean (G - PG one row back)^2.
 */
enum { ROWS, SUM_F, SUM_G, SUM_FG, PAIRS, SQUARES, SUMS };

static void add_rows(const struct vr_set *set, const struct vr_rows *rows, struct vr_matrix h,
                     double *sums)
{
    const struct vr_poisson *poisson = set->self;

    for (size_t i = 0; i < set->draws->integrands.count; i++, sums += SUMS)
        for (size_t c = 0; c < set->count; c++) {
            const double *G = kept_function(poisson, rows, c), *W = vr_column(h, c),
                         *f = vr_input(rows, poisson->f + i);

            for (size_t r = 0; set->concerns(set, c, i) && r < rows->count; r++) {
                double centred = f[r] - set->draws->integrand_survey[i].mean;

                sums[ROWS]++;
                sums[SUM_F] += centred;
                sums[SUM_G] += 2 * G[r] + W[r];
                sums[SUM_FG] += centred * (2 * G[r] + W[r]);
                sums[PAIRS] += r > 0;
                sums[SQUARES] += r > 0 ? square(G[r] - G[r - 1] - W[r - 1]) : 0;
            }
        }
}

static int solve(const struct vr_set *set, double *sums, double *coefficients,
                 struct vr_scope *scope)
{
    (void)scope;
    for (size_t i = 0; i < set->draws->integrands.count; i++, sums += SUMS)
        for (size_t c = 0; c < set->count; c++)
            if (set->concerns(set, c, i))
                coefficients[i * set->count + c] =
                    -(sums[SUM_FG] - sums[SUM_F] * sums[SUM_G] / sums[ROWS]) / sums[ROWS] /
                    (sums[SQUARES] / sums[PAIRS]);
    return 0;
}

void vr_poisson_open_columns(struct vr_set *set)
{
    static const struct vr_own_fit own_fit = {.tally = add_rows, .solve = solve};
    const struct vr_poisson *poisson = set->self;
    bool paper = poisson->parameters != NULL;

    set->evaluate = evaluate;
    set->needs.scratch = FIXED + 2 * poisson->transition.dim + (paper ? set->count : 0);
    set->own_fit = paper ? &own_fit : NULL;
    set->tally_size = paper ? SUMS * set->draws->integrands.count : 0;
}
