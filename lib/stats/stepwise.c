#include "stats/stepwise.h"

#include <math.h>
#include <string.h>

#include "stats/series.h"

double vr_normalise(size_t count, double *values, double *mean)
{
    *mean = vr_mean(values, NULL, count);

    double length = sqrt((double)(count - 1) * vr_variance(values, NULL, count, *mean));
    bool usable = isnormal(length) && !vr_is_constant(values, count);
    for (size_t r = 0; r < count; r++)
        values[r] = usable ? (values[r] - *mean) / length : 0;
    return usable ? length : 0;
}

int vr_regress(struct vr_matrix design, const double *target, double *coefficients,
               double *residuals, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t rows = design.rows, m = design.columns;
    double *gram = VR_NEW(&local, double, (m * m));

    if (gram == NULL)
        return -1;
    vr_add_gram(1, design, vr_dense(gram, m, m));
    vr_multiply(1, vr_transposed(design), vr_dense(target, rows, 1), 0,
                vr_dense(coefficients, m, 1));
    if (vr_solve_gram(gram, m, coefficients, 1, NULL, scope) != 0)
        return -1;
    memmove(residuals, target, rows * sizeof *residuals);
    vr_multiply(-1, design, vr_dense(coefficients, m, 1), 1, vr_dense(residuals, rows, 1));
    return 0;
}

int vr_regress_on_powers(size_t count, const double *x, const double *target,
                         double coefficients[3], double *residuals, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    double *powers = VR_NEW(&local, double, 3 * count);

    if (powers == NULL)
        return -1;
    for (size_t r = 0; r < count; r++) {
        powers[r] = 1;
        powers[count + r] = x[r];
        powers[2 * count + r] = x[r] * x[r];
    }
    return vr_regress(vr_dense(powers, count, 3), target, coefficients, residuals, scope);
}

/* The candidate that would explain most, given the squares of each that are still `unspanned`. */
static size_t find_best(size_t count, const double *products, const double *unspanned, double least)
{
    size_t best = VR_NONE;

    for (size_t j = 0; j < count; j++)
        if (unspanned[j] > VR_ROUNDING_SHARE && products[j] * products[j] > least * unspanned[j]) {
            least = products[j] * products[j] / unspanned[j];
            best = j;
        }
    return best;
}

/* Add a column to an orthonormal basis of `count`, and return its place there. */
static const double *extend_basis(double *basis, size_t rows, size_t count, const double *column)
{
    double *next = memcpy(basis + count * rows, column, rows * sizeof *basis), mean;

    for (size_t k = 0; k < count; k++)
        vr_add_scaled(rows, -vr_dot(rows, basis + k * rows, next), basis + k * rows, next);
    vr_normalise(rows, next, &mean);
    return next;
}

size_t vr_choose_columns(struct vr_matrix candidates, const double *target, size_t distinct,
                         size_t most, size_t *chosen, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t rows = candidates.rows, m = candidates.columns, count = 0;
    double *products = VR_NEW(&local, double, 3 * m), *basis = NULL;
    double chance = (2 * log((double)m) + 4) / (double)distinct, left = 1;

    if (products == NULL)
        return VR_NONE;

    double *unspanned = products + m, *overlaps = products + 2 * m;
    vr_multiply(1, vr_transposed(candidates), vr_dense(target, rows, 1), 0,
                vr_dense(products, m, 1));
    for (size_t j = 0; j < m; j++)
        unspanned[j] = 1;
    for (size_t best; (best = find_best(m, products, unspanned, chance * left)) != VR_NONE;) {
        if (VR_RESERVE(&local, basis, (count + 1) * rows) != 0)
            return VR_NONE;

        const double *next =
            extend_basis(basis, rows, count, candidates.values + best * candidates.stride);
        double explained = vr_dot(rows, next, target);
        chosen[count++] = best;
        left -= explained * explained;
        if (count == most || left < VR_ROUNDING_SHARE)
            break;
        vr_multiply(1, vr_transposed(candidates), vr_dense(next, rows, 1), 0,
                    vr_dense(overlaps, m, 1));
        for (size_t j = 0; j < m; j++) {
            products[j] -= explained * overlaps[j];
            unspanned[j] -= overlaps[j] * overlaps[j];
        }
    }
    return count;
}
