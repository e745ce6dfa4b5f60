/*
 * The common controls are taken out of every other column at once. That leaves each integrand a
 * small system in its own controls.
 */
#include "fit/solve/tailored.h"

/* Keeps a control that the common ones explain entirely from being fitted to rounding error. */
static const double RIDGE = 1e-11;

struct elimination {
    const struct vr_sums *sums;
    const double *total;
    struct vr_matrix covariances; /* of the common controls with every column after the 1 */
    struct vr_matrix through;     /* their fit to each column after themselves */
    double *room;
};

static double covariance(const double *total, double product, size_t a, size_t b)
{
    return (product - total[a] * total[b] / total[0]) / total[0];
}

static int eliminate(struct elimination *work, struct vr_scope *scope)
{
    const struct vr_sums *sums = work->sums;
    size_t common = work->covariances.rows;
    const double *products = work->total + sums->offsets[VR_PRODUCTS];

    for (size_t b = 1; b < sums->columns; b++)
        for (size_t a = 1; a <= common; a++)
            vr_column(work->covariances, b - 1)[a - 1] = covariance(
                work->total, products[vr_min(a, b) * sums->columns + vr_max(a, b)], a, b);
    memcpy(work->through.values, vr_column(work->covariances, common),
           common * work->through.columns * sizeof(double));
    return vr_solve_gram(work->covariances.values, common, work->through.values,
                         work->through.columns, NULL, scope);
}

static int solve_own(const struct elimination *work, size_t integrand, double *coefficients,
                     struct vr_scope *scope)
{
    const struct vr_sums *sums = work->sums;
    const struct vr_columns *own = &sums->own[integrand];
    size_t common = work->through.rows, count = own->count, side = count + 1;
    struct vr_matrix products = vr_own_products(sums, work->total, integrand),
                     crossed = vr_dense(work->room, common, side),
                     through = vr_dense(work->room + common * side, common, side),
                     gram = vr_dense(work->room + 2 * common * side, count, side);

    for (size_t b = 0; b < side; b++) {
        size_t place = b < count ? own->at[b] : sums->controls + integrand;

        memcpy(vr_column(crossed, b), vr_column(work->covariances, place), common * sizeof(double));
        memcpy(vr_column(through, b), vr_column(work->through, place - common),
               common * sizeof(double));
        for (size_t a = 0; a < count; a++)
            vr_column(gram, b)[a] =
                covariance(work->total, vr_column(products, vr_min(a, b))[vr_max(a, b)],
                           1 + own->at[a], 1 + place) *
                (a == b ? 1 + RIDGE : 1);
    }
    memcpy(coefficients, vr_column(through, count), common * sizeof(double));
    if (count == 0)
        return 0;
    vr_multiply(-1, vr_transposed(vr_columns_of(crossed, 0, count)), through, 1, gram);
    memcpy(coefficients + common, vr_column(gram, count), count * sizeof(double));
    if (vr_solve_gram(gram.values, count, coefficients + common, 1, NULL, scope) != 0)
        return -1;
    vr_multiply(-1, vr_columns_of(through, 0, count), vr_dense(coefficients + common, count, 1), 1,
                vr_dense(coefficients, common, 1));
    return 0;
}

int vr_solve_tailored(const struct vr_sums *sums, const double *total, double *coefficients,
                      struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t common = vr_mix_common(sums->mix), side = sums->mix->most_own + 1;
    struct elimination work = {
        .sums = sums,
        .total = total,
        .covariances = vr_new_matrix(common, sums->columns - 1, &local),
        .through = vr_new_matrix(common, sums->columns - 1 - common, &local),
        .room = VR_NEW(&local, double, ((2 * common + side) * side)),
    };

    if (vr_check_memory(scope) != 0 || eliminate(&work, scope) != 0)
        return -1;
    for (size_t i = 0; i < sums->integrands; i++)
        if (solve_own(&work, i, coefficients + i * vr_mix_width(sums->mix), scope) != 0)
            return -1;
    return 0;
}
