#include "control/family/ratio/weights.h"

#include <math.h>

const double *vr_ratio_squares(const struct vr_ratio *ratio, const struct vr_rows *rows)
{
    size_t dim = ratio->frame.dim;
    struct vr_reference reference = vr_reference_of(ratio, rows->cell);
    struct vr_matrix z = vr_block_of(rows, rows->scratch, dim);
    double *squares = vr_scratch(rows, dim);

    vr_frame_points(&ratio->frame, vr_block_of(rows, rows->inputs, dim), z);
    for (size_t j = 0; j < dim; j++)
        for (size_t r = 0; r < z.rows; r++)
            vr_column(z, j)[r] -= reference.centre[j];
    vr_apply_factor(VR_OVER_L, reference.factor, z);
    vr_fill(z.rows, 0, squares);
    for (size_t j = 0; j < dim; j++)
        for (size_t r = 0; r < z.rows; r++)
            squares[r] += vr_column(z, j)[r] * vr_column(z, j)[r];
    return squares;
}

const double *vr_ratio_weights(const struct vr_ratio *ratio, const struct vr_rows *rows)
{
    const double *squares = vr_ratio_squares(ratio, rows), *lp = vr_input(rows, ratio->frame.dim);
    double peak = vr_reference_of(ratio, rows->cell).peak;
    double *weights = vr_scratch(rows, ratio->frame.dim);

    for (size_t r = 0; r < rows->count; r++)
        weights[r] = squares[r] < ratio->cut ? exp(fmin(peak - squares[r] / 2 - lp[r], 200)) : 0;
    return weights;
}
