#include "control/check/directions.h"

#include <math.h>

enum { ALL_PAIRS_UP_TO = 16, PAIR_KINDS = 4 };

static void add_direction(struct vr_directions *directions, size_t i, size_t j, double weight)
{
    double *column = vr_column(directions->along, directions->along.columns);

    directions->coordinate[directions->along.columns++] = i;
    column[j] = weight;
    column[i] = 1;
}

int vr_directions_list(struct vr_directions *directions, const struct vr_frame *frame,
                       struct vr_scope *scope)
{
    size_t dim = frame->dim, most = dim + 1 + PAIR_KINDS * dim * (dim <= ALL_PAIRS_UP_TO ? dim : 1);

    directions->frame = frame;
    directions->along = vr_view(VR_NEW(scope, double, (dim * most)), dim, 0, dim);
    directions->coordinate = VR_NEW(scope, size_t, most);
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t j = 0; j < dim; j++)
        add_direction(directions, j, j, 1);
    for (size_t j = 1; j < dim; j++)
        for (size_t i = dim <= ALL_PAIRS_UP_TO ? 0 : j - 1; i < j; i++)
            for (size_t kind = 0; kind < PAIR_KINDS; kind++)
                add_direction(directions, i, j,
                              (kind % 2 == 0 ? 1 : -1) *
                                  (kind < 2 ? 1 : frame->scale[j] / frame->scale[i]));
    memcpy(vr_column(directions->along, directions->along.columns++), frame->scale,
           dim * sizeof(double));
    for (size_t c = 0; frame->factor != NULL && c < directions->along.columns; c++)
        vr_apply_factor(VR_TIMES_L_TRANSPOSED, frame->factor,
                        vr_dense(vr_column(directions->along, c), 1, dim));
    return 0;
}

struct vr_matrix vr_directions_project(const struct vr_directions *directions,
                                       const struct vr_rows *rows)
{
    size_t dim = directions->along.rows;
    struct vr_matrix z = vr_block_of(rows, rows->scratch, dim),
                     reach = vr_block_of(rows, vr_scratch(rows, dim), directions->along.columns);

    vr_frame_points(directions->frame, vr_block_of(rows, rows->inputs, dim), z);
    vr_multiply(1, z, directions->along, 0, reach);
    return reach;
}

/* The frame is centred, so the sums can start at 0. */
static int add_extremes(const void *job, const struct vr_rows *rows, double *sums,
                        struct vr_scope *scope)
{
    const struct vr_directions *directions = job;
    struct vr_matrix reach = vr_directions_project(directions, rows);

    (void)scope;
    for (size_t c = 0; c < reach.columns; c++, sums += 2)
        for (const double *value = vr_column(reach, c); value < vr_column(reach, c) + reach.rows;
             value++) {
            sums[0] = -*value > sums[0] ? -*value : sums[0];
            sums[1] = *value > sums[1] ? *value : sums[1];
        }
    return 0;
}

double *vr_directions_extremes(const struct vr_directions *directions, const struct vr_draws *draws,
                               struct vr_scope *scope)
{
    size_t ends = 2 * directions->along.columns;
    struct vr_needs needs = {.columns = draws->roles.state,
                             .scratch = directions->along.rows + directions->along.columns};
    double *extremes = vr_sum_cells(draws, &needs, ends, add_extremes, directions, scope);

    for (size_t i = ends; extremes != NULL && i < draws->folds.cells * ends; i++)
        extremes[i % ends] = fmax(extremes[i % ends], extremes[i]);
    return extremes;
}
