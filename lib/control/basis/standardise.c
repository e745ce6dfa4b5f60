#include "control/basis/standardise.h"

#include <math.h>

#include "base/vectorise.h"

enum { MOST_WHITENED = 500 };

VR_VECTORISED static void shift_and_scale(size_t count, const double *x, double shift, double scale,
                                          double *z)
{
    for (size_t r = 0; r < count; r++)
        z[r] = (x[r] - shift) * scale;
}

void vr_frame_points(const struct vr_frame *frame, struct vr_matrix x, struct vr_matrix z)
{
    for (size_t j = 0; j < frame->dim; j++)
        shift_and_scale(x.rows, vr_column(x, j), frame->centre[j], 1 / frame->scale[j],
                        vr_column(z, j));
    if (frame->factor != NULL)
        vr_apply_factor(VR_OVER_L, frame->factor, z);
}

void vr_frame_gradients(const struct vr_frame *frame, struct vr_matrix by_x, struct vr_matrix by_z)
{
    for (size_t j = 0; j < frame->dim; j++)
        shift_and_scale(by_x.rows, vr_column(by_x, j), 0, frame->scale[j], vr_column(by_z, j));
    if (frame->factor != NULL)
        vr_apply_factor(VR_TIMES_L_TRANSPOSED, frame->factor, by_z);
}

static int add_products(const void *job, const struct vr_rows *rows, double *sums,
                        struct vr_scope *scope)
{
    const struct vr_frame *frame = job;
    struct vr_matrix z = vr_block_of(rows, rows->scratch, frame->dim);

    (void)scope;
    vr_frame_points(frame, vr_block_of(rows, rows->inputs, frame->dim), z);
    vr_add_gram(1, z, vr_dense(sums, frame->dim, frame->dim));
    return 0;
}

static int fit_scales(struct vr_frame *frame, const struct vr_draws *draws,
                      const struct vr_columns *coordinates, struct vr_scope *scope)
{
    size_t dim = coordinates != NULL ? coordinates->count : draws->roles.state.count;

    *frame = (struct vr_frame){
        .dim = dim, .centre = VR_NEW(scope, double, dim), .scale = VR_NEW(scope, double, dim)};
    for (size_t j = 0; vr_check_memory(scope) == 0 && j < dim; j++) {
        const struct vr_survey *survey =
            &draws->state_survey[coordinates != NULL ? coordinates->at[j] : j];

        frame->centre[j] = survey->mean;
        frame->scale[j] = survey->constant ? 1 : survey->sd;
    }
    return vr_check_memory(scope);
}

static const double *correlations(struct vr_draws *draws)
{
    VR_LOCAL(local, draws->scope);
    size_t dim = draws->roles.state.count;
    struct vr_needs needs = {.columns = draws->roles.state, .scratch = dim};
    struct vr_frame frame;

    if (draws->correlations != NULL || fit_scales(&frame, draws, NULL, &local) != 0)
        return draws->correlations;

    const double *cells = vr_sum_cells(draws, &needs, dim * dim, add_products, &frame, &local);
    double *matrix = cells != NULL ? VR_NEW(draws->scope, double, (dim * dim)) : NULL;
    for (size_t k = 0; matrix != NULL && k < draws->folds.cells; k++)
        vr_add_scaled(dim * dim, 1 / (double)draws->table->rows, cells + k * dim * dim, matrix);
    if (matrix != NULL)
        vr_symmetrise(matrix, dim);
    return draws->correlations = matrix;
}

int vr_frame_fit(struct vr_frame *frame, struct vr_draws *draws,
                 const struct vr_columns *coordinates, bool whiten, struct vr_scope *scope)
{
    size_t all = draws->roles.state.count;

    if (fit_scales(frame, draws, coordinates, scope) != 0)
        return -1;

    size_t dim = frame->dim;
    if (!whiten || dim == 1 || all > MOST_WHITENED || draws->moves < 2 * dim)
        return 0;

    const double *matrix = correlations(draws);
    double *factor = VR_NEW(scope, double, (dim * dim)), least = 1;
    if (matrix == NULL || factor == NULL)
        return -1;
    for (size_t j = 0; j < dim; j++)
        for (size_t i = 0; i < dim; i++)
            factor[j * dim + i] = coordinates != NULL
                                      ? matrix[coordinates->at[j] * all + coordinates->at[i]]
                                      : matrix[j * all + i];
    if (!vr_cholesky(factor, dim))
        return 0;
    for (size_t j = 0; j < dim; j++)
        least = fmin(least, factor[j * (dim + 1)]);
    frame->factor = least > 1e-6 ? factor : NULL;
    return 0;
}

void vr_frame_record(const struct vr_frame *frame, struct vr_meta *recipe)
{
    vr_meta_add_numbers(recipe, "centre", frame->centre, frame->dim);
    vr_meta_add_numbers(recipe, "scale", frame->scale, frame->dim);
    if (frame->factor != NULL)
        vr_meta_add_numbers(recipe, "factor", frame->factor, frame->dim * frame->dim);
}

int vr_frame_read(struct vr_frame *frame, const struct vr_meta *recipe, size_t dim,
                  struct vr_scope *scope)
{
    *frame = (struct vr_frame){.dim = dim};
    if ((frame->centre = vr_meta_numbers(recipe, "centre", dim, scope)) == NULL ||
        (frame->scale = vr_meta_numbers(recipe, "scale", dim, scope)) == NULL)
        return -1;
    if (vr_meta_get(recipe, "factor") == NULL)
        return 0;
    frame->factor = vr_meta_numbers(recipe, "factor", dim * dim, scope);
    return frame->factor == NULL ? -1 : 0;
}
