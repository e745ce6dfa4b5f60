/*
 * The reach of the draws along u is smoothed, as log(sum of exp(sharpness u.z)) / sharpness, and is
 * then sharpened by stages. While it is blunt it shows only the skew of the bulk, so at first u
 * turns instead to where the most draws share the lead.
 */
#include "control/check/facets.h"

#include <math.h>

#include "base/hash.h"
#include "control/data/blocks.h"
#include "stats/order.h"

enum { OUTER_ROWS = 2000, BLOCK = 1000, BLUNT_STAGES = 2, STAGES = 5, STEPS = 8 };

static const double FIRST_SHARPNESS = 2; /* each stage doubles it */
static const double NO_WEIGHT = -12;     /* as a logarithm */

/* The rows that are furthest from the centre, with room for as many again. */
struct outer {
    struct vr_matrix z;
    double squares[2 * OUTER_ROWS], least;
};

void vr_make_unit(size_t dim, double *u)
{
    double length = sqrt(vr_dot(dim, u, u));

    for (size_t j = 0; j < dim; j++)
        u[j] /= length;
}

static void drop_inner_half(struct outer *outer)
{
    double sorted[VR_LENGTH(outer->squares)];
    size_t kept = 0;

    memcpy(sorted, outer->squares, outer->z.rows * sizeof *sorted);
    vr_sort_in_place(sorted, outer->z.rows);
    outer->least = sorted[outer->z.rows - OUTER_ROWS - 1];
    for (size_t r = 0; r < outer->z.rows; r++) {
        if (outer->squares[r] <= outer->least)
            continue;
        for (size_t j = 0; j < outer->z.columns; j++)
            vr_column(outer->z, j)[kept] = vr_column(outer->z, j)[r];
        outer->squares[kept++] = outer->squares[r];
    }
    outer->z.rows = kept;
}

/* A row that repeats the last is left out. */
static void offer(struct outer *outer, struct vr_matrix z, size_t row, double square)
{
    size_t at = outer->z.rows;

    if (!(square > outer->least) || (at > 0 && square == outer->squares[at - 1]))
        return;
    for (size_t j = 0; j < z.columns; j++)
        vr_column(outer->z, j)[at] = vr_column(z, j)[row];
    outer->squares[outer->z.rows++] = square;
    if (outer->z.rows == VR_LENGTH(outer->squares))
        drop_inner_half(outer);
}

static int gather(struct outer *outer, const struct vr_frame *frame, const struct vr_draws *draws,
                  struct vr_scope *scope)
{
    struct vr_needs needs = {.columns = draws->roles.state, .scratch = frame->dim};
    size_t room = VR_LENGTH(outer->squares);
    struct vr_rows rows;

    outer->z = vr_view(VR_NEW(scope, double, (room * frame->dim)), 0, frame->dim, room);
    if (outer->z.values == NULL || vr_rows_start(&rows, draws, &needs, BLOCK, scope) != 0)
        return -1;
    for (size_t first = 0; first < draws->table->rows; first += rows.count) {
        if (vr_rows_load(&rows, first, draws->table->rows, scope) != 0)
            return -1;

        struct vr_matrix z = vr_block_of(&rows, rows.scratch, frame->dim);
        vr_frame_points(frame, vr_block_of(&rows, rows.inputs, frame->dim), z);

        double squares[BLOCK] = {0};
        for (size_t j = 0; j < z.columns; j++)
            for (size_t r = 0; r < rows.count; r++)
                squares[r] += vr_column(z, j)[r] * vr_column(z, j)[r];
        for (size_t r = 0; r < rows.count; r++)
            offer(outer, z, r, squares[r]);
    }
    if (outer->z.rows > OUTER_ROWS)
        drop_inner_half(outer);
    return 0;
}

/* Replace how far each row reaches by its weight in the slope that u is to descend. */
static void weigh(size_t count, double sharpness, bool blunt, double *reach)
{
    double furthest = -INFINITY, sum = 0, squares = 0;

    for (size_t r = 0; r < count; r++)
        furthest = reach[r] > furthest ? reach[r] : furthest;
    for (size_t r = 0; r < count; r++) {
        double exponent = sharpness * (reach[r] - furthest);

        reach[r] = exponent > NO_WEIGHT ? exp(exponent) : 0;
        sum += reach[r];
        squares += reach[r] * reach[r];
    }
    for (size_t r = 0; r < count; r++)
        reach[r] *= blunt ? reach[r] / squares - 1 / sum : 1 / sum;
}

/* Move over the sphere. */
static void descend(size_t dim, double rate, const double *slope, double *u)
{
    double stretch = 1 + rate * vr_dot(dim, slope, u);

    for (size_t j = 0; j < dim; j++)
        u[j] = stretch * u[j] - rate * slope[j];
    vr_make_unit(dim, u);
}

/* Opposite pairs of directions that are the same on every run. */
static void spread_out(struct vr_matrix normals)
{
    for (size_t c = 0; c < normals.columns; c++) {
        double *u = vr_column(normals, c);

        for (size_t j = 0; j < normals.rows; j++)
            u[j] = (c % 2 == 0 ? 1 : -1) *
                   (ldexp((double)vr_mix(1 + c / 2 * normals.rows + j), -63) - 1);
        vr_make_unit(normals.rows, u);
    }
}

int vr_find_facets(const struct vr_frame *frame, const struct vr_draws *draws,
                   struct vr_matrix normals, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t dim = frame->dim, count = normals.columns;
    struct outer outer = {0};

    if (gather(&outer, frame, draws, &local) != 0)
        return -1;

    size_t rows = outer.z.rows;
    struct vr_matrix reach = vr_dense(VR_NEW(&local, double, (rows * count)), rows, count),
                     slopes = vr_dense(VR_NEW(&local, double, (dim * count)), dim, count);
    if (vr_check_memory(scope) != 0)
        return -1;
    spread_out(normals);
    for (int step = 0; step < STAGES * STEPS; step++) {
        int stage = step / STEPS;
        double sharpness = ldexp(FIRST_SHARPNESS, stage);

        vr_multiply(1, outer.z, normals, 0, reach);
        for (size_t c = 0; c < count; c++)
            weigh(rows, sharpness, stage < BLUNT_STAGES, vr_column(reach, c));
        vr_multiply(1, vr_transposed(outer.z), reach, 0, slopes);
        for (size_t c = 0; c < count; c++)
            descend(dim, 1 / sharpness, vr_column(slopes, c), vr_column(normals, c));
    }
    return 0;
}
