/*
 * The normal law that the ratio family divides by the density: that of a quadratic fitted to lp__
 * or, where there is no good one, that of the sample's moments. Each fold gets one that it had no
 * part in, since one from the same rows makes the errors too small.
 */
#include "control/family/ratio/reference.h"

#include "control/basis/monomials.h"
#include "control/basis/standardise.h"

enum { MOST_QUADRATIC = 40, ROWS_PER_TERM = 3 };

/* The sums are the Gram matrix of the monomials and of lp__ less its first value. */
struct regression {
    struct vr_frame frame;
    struct vr_monomials monomials;
    double first_lp;
    size_t width;
};

static int add_rows(const void *job, const struct vr_rows *rows, double *sums,
                    struct vr_scope *scope)
{
    const struct regression *regression = job;
    size_t dim = regression->frame.dim, terms = regression->monomials.count;
    struct vr_matrix z = vr_block_of(rows, rows->scratch, dim),
                     columns = vr_block_of(rows, vr_scratch(rows, dim), terms + 1);

    (void)scope;
    vr_frame_points(&regression->frame, vr_block_of(rows, rows->inputs, dim), z);
    vr_monomials_evaluate(&regression->monomials, z, vr_columns_of(columns, 0, terms));
    for (size_t r = 0; r < rows->count; r++)
        vr_column(columns, terms)[r] = vr_input(rows, dim)[r] - regression->first_lp;
    vr_add_gram(1, columns, vr_dense(sums, terms + 1, terms + 1));
    return 0;
}

static bool from_moments(const struct regression *regression, const double *sums, double *reference)
{
    size_t dim = regression->frame.dim;
    double *centre = reference + 1, *factor = centre + dim;

    reference[0] = regression->first_lp + sums[regression->width - 1] / sums[0] + (double)dim / 2;
    for (size_t j = 0; j < dim; j++)
        centre[j] = sums[1 + j] / sums[0];
    for (size_t j = 0; j < dim; j++)
        for (size_t i = j; i < dim; i++)
            factor[j * dim + i] =
                sums[(1 + j) * regression->width + 1 + i] / sums[0] - centre[i] * centre[j];
    return vr_cholesky(factor, dim);
}

/* Returns 1 if the quadratic is concave, 0 if not, or -1. */
static int from_quadratic(const struct regression *regression, const double *sums,
                          double *reference, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t dim = regression->frame.dim, terms = regression->monomials.count;
    double *gram = VR_NEW(&local, double, (terms * terms)), *fit = VR_NEW(&local, double, terms);
    double *centre = reference + 1, *factor = centre + dim;

    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t j = 0; j < terms; j++) {
        memcpy(gram + j * terms, sums + j * regression->width, terms * sizeof *gram);
        fit[j] = sums[j * regression->width + terms];
    }
    if (vr_solve_gram(gram, terms, fit, 1, NULL, scope) != 0)
        return -1;
    for (size_t j = 0; j < dim; j++)
        for (size_t i = j; i < dim; i++)
            factor[j * dim + i] =
                -(i == j ? 2 : 1) * fit[vr_monomial_times(&regression->monomials, 1 + j, i)];
    if (!vr_cholesky(factor, dim))
        return 0;
    vr_invert_from_cholesky(factor, dim);
    vr_multiply(1, vr_dense(factor, dim, dim), vr_dense(fit + 1, dim, 1), 0,
                vr_dense(centre, dim, 1));
    reference[0] = regression->first_lp + fit[0] + vr_dot(dim, fit + 1, centre) / 2;
    return vr_cholesky(factor, dim);
}

int vr_ratio_fit_references(struct vr_draws *draws, struct vr_meta *recipe, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t dim = draws->roles.state.count, cells = draws->folds.cells,
           size = vr_reference_size(dim);
    bool quadratic =
        dim <= MOST_QUADRATIC &&
        ROWS_PER_TERM * vr_count_monomials(dim, 2, VR_TOTAL_DEGREE) < (double)draws->moves;
    struct regression regression;
    struct vr_needs needs = {0};

    if (vr_frame_fit(&regression.frame, draws, NULL, true, &local) != 0 ||
        vr_monomials_make(&regression.monomials, dim, quadratic ? 2 : 1, VR_TOTAL_DEGREE, &local) !=
            0 ||
        vr_table_read(draws->table, draws->roles.lp, 0, 1, &regression.first_lp, scope) != 0)
        return -1;
    regression.width = regression.monomials.count + 1;
    needs.scratch = dim + regression.width;
    vr_need(&needs, draws->roles.state.at, dim, &local);
    vr_need(&needs, &draws->roles.lp, 1, &local);

    size_t square = regression.width * regression.width;
    const double *sums = vr_sum_cells(draws, &needs, square, add_rows, &regression, &local);
    double *total = VR_NEW(&local, double, square),
           *references = VR_NEW(&local, double, (cells + 1) * size);
    if (sums == NULL || vr_check_memory(scope) != 0)
        return -1;
    for (size_t k = 0; k <= cells; k++) {
        vr_sum_without(sums, cells, square, k, total);

        int concave =
            quadratic ? from_quadratic(&regression, total, references + k * size, scope) : 0;
        if (concave < 0)
            return -1;
        if (concave == 0 && !from_moments(&regression, total, references + k * size))
            vr_meta_set(recipe, "declined",
                        "the draws do not fill the space of the state; draw more, and leave "
                        "derived columns out of the state");
    }
    vr_frame_record(&regression.frame, recipe);
    vr_meta_add(recipe, "fits", "%zu", cells + 1);
    vr_meta_add_numbers(recipe, "references", references, (cells + 1) * size);
    return 0;
}
