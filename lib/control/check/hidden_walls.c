/*
 * The controls count on the mass that the gradients put beyond the last draw, and a wall there
 * would take it away. That mass is found from the shell of draws within a standard deviation of the
 * last, as if the density went on falling at the shell's mean rate. Most tails steepen, which makes
 * this too much; but an integrand is further from its mean out there than in the shell, and on a
 * normal tail the two nearly cancel.
 */
#include "control/check/hidden_walls.h"

#include <math.h>

#include "control/check/directions.h"

static const double LEAST_FALL = 0.7; /* of the log density, in a standard deviation */

/*
 * The sums over a shell. Those of each integrand, centred, follow. There is a shell at each end of
 * each direction, and last a round one.
 */
enum { COUNT, FALL, FIXED };

struct shells {
    struct vr_directions directions; /* of unit length, in a whitened frame */
    const double *extremes;
    double radius; /* of the furthest draw */
    const struct vr_gradient_source *source;
    struct vr_columns coordinates;
    size_t f; /* the first integrand among the inputs */
};

static void add_row(const struct shells *shells, const struct vr_rows *rows, size_t row,
                    double fall, double *shell)
{
    const struct vr_draws *draws = rows->draws;

    shell[COUNT]++;
    shell[FALL] += fall;
    for (size_t i = 0; i < draws->integrands.count; i++)
        shell[FIXED + i] += vr_input(rows, shells->f + i)[row] - draws->integrand_survey[i].mean;
}

static double dot_rows(struct vr_matrix a, struct vr_matrix b, size_t row)
{
    double sum = 0;

    for (size_t j = 0; j < a.columns; j++)
        sum += vr_column(a, j)[row] * vr_column(b, j)[row];
    return sum;
}

/* The mass of a sphere falls more slowly than the density, since its area grows. */
static void add_round_shell(const struct shells *shells, const struct vr_rows *rows,
                            struct vr_matrix by_z, double *shell)
{
    struct vr_matrix z = vr_block_of(rows, rows->scratch, by_z.columns);

    for (size_t r = 0; r < rows->count; r++) {
        double radius = sqrt(dot_rows(z, z, r));

        if (radius > fmax(shells->radius - 1, 0))
            add_row(shells, rows, r, (1 - (double)z.columns - dot_rows(z, by_z, r)) / radius,
                    shell);
    }
}

static int add_block(const void *job, const struct vr_rows *rows, double *sums,
                     struct vr_scope *scope)
{
    const struct shells *shells = job;
    struct vr_matrix along = shells->directions.along,
                     reach = vr_directions_project(&shells->directions, rows),
                     by_z = vr_columns_of(reach, reach.columns, along.rows);
    size_t size = FIXED + rows->draws->integrands.count;

    (void)scope;
    vr_frame_gradients(shells->directions.frame,
                       shells->source->read(shells->source, &shells->coordinates, rows, by_z),
                       by_z);
    for (size_t end = 0; end < 2 * along.columns; end++) {
        double outward = end % 2 == 0 ? -1 : 1, inner = shells->extremes[end] - 1;

        for (size_t r = 0; r < rows->count; r++) {
            double slope = 0;

            if (outward * vr_column(reach, end / 2)[r] <= inner)
                continue;
            for (size_t j = 0; j < along.rows; j++)
                slope += vr_column(along, end / 2)[j] * vr_column(by_z, j)[r];
            add_row(shells, rows, r, -outward * slope, sums + end * size);
        }
    }
    add_round_shell(shells, rows, by_z, sums + 2 * along.columns * size);
    return 0;
}

static int reach_out(const void *job, const struct vr_rows *rows, double *radius,
                     struct vr_scope *scope)
{
    const struct vr_frame *frame = job;
    struct vr_matrix z = vr_block_of(rows, rows->scratch, frame->dim);

    (void)scope;
    vr_frame_points(frame, vr_block_of(rows, rows->inputs, frame->dim), z);
    for (size_t r = 0; r < rows->count; r++)
        *radius = fmax(*radius, sqrt(dot_rows(z, z, r)));
    return 0;
}

static int find_extremes(struct shells *shells, const struct vr_draws *draws,
                         struct vr_scope *scope)
{
    struct vr_needs needs = {.columns = draws->roles.state, .scratch = draws->roles.state.count};
    const double *radii =
        vr_sum_cells(draws, &needs, 1, reach_out, shells->directions.frame, scope);

    if (radii == NULL)
        return -1;
    for (size_t k = 0; k < draws->folds.cells; k++)
        shells->radius = fmax(shells->radius, radii[k]);
    shells->extremes = vr_directions_extremes(&shells->directions, draws, scope);
    return shells->extremes != NULL ? 0 : -1;
}

static double *sum_shells(struct shells *shells, const struct vr_draws *draws,
                          struct vr_scope *scope)
{
    struct vr_matrix along = shells->directions.along;
    struct vr_needs needs = {.scratch = 2 * along.rows + along.columns + shells->source->scratch};
    size_t size = (2 * along.columns + 1) * (FIXED + draws->integrands.count);

    for (size_t c = 0; c < along.columns; c++) {
        double *direction = vr_column(along, c);
        double length = sqrt(vr_dot(along.rows, direction, direction));

        for (size_t j = 0; j < along.rows; j++)
            direction[j] /= length;
    }
    for (size_t j = 0; j < along.rows; j++)
        vr_columns_add(&shells->coordinates, j, scope);
    vr_need(&needs, draws->roles.state.at, along.rows, scope);
    shells->source->need(shells->source, draws, &shells->coordinates, &needs, scope);
    shells->f = vr_need_integrands(&needs, draws, scope);

    double *sums = find_extremes(shells, draws, scope) == 0
                       ? vr_sum_cells(draws, &needs, size, add_block, shells, scope)
                       : NULL;
    for (size_t k = 1; sums != NULL && k < draws->folds.cells; k++)
        vr_add_scaled(size, 1, sums + k * size, sums);
    return sums;
}

/*
 * What turns a shell's sums into biases. Walls across coordinates are the rarer, and there are so
 * many such directions that the draws fall short in some by chance. So those count in full only if
 * more draws are missing than that explains.
 */
static double weight_of(const double *shell, size_t rivals, const struct vr_draws *draws)
{
    double beyond = 1 / expm1(fmax(shell[FALL] / shell[COUNT], LEAST_FALL));
    double missing = beyond * shell[COUNT] / draws->time;

    return missing / (missing + log((double)rivals) / 2) * beyond / (double)draws->table->rows;
}

/* A wall may stand at either end of a direction, or at both. */
static void take_worst(const double *sums, struct vr_matrix along, const struct vr_draws *draws,
                       double *biases)
{
    size_t q = draws->integrands.count;
    const double *sphere = sums + 2 * along.columns * (FIXED + q);
    double all_round = weight_of(sphere, 1, draws);

    for (size_t i = 0; i < q; i++)
        biases[i] = all_round * fabs(sphere[FIXED + i]);
    for (size_t c = 0; c < along.columns; c++) {
        const double *lower = sums + 2 * c * (FIXED + q), *upper = lower + FIXED + q;
        size_t rivals = c < along.rows ? 1 : along.columns;
        double weights[] = {weight_of(lower, rivals, draws), weight_of(upper, rivals, draws)};

        for (size_t i = 0; i < q; i++) {
            double below = weights[0] * lower[FIXED + i], above = weights[1] * upper[FIXED + i];

            biases[i] = fmax(fmax(biases[i], fabs(below + above)), fmax(fabs(below), fabs(above)));
        }
    }
}

double *vr_hidden_wall_biases(struct vr_draws *draws, const struct vr_gradient_source *source,
                              struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct shells shells = {.source = source};
    struct vr_frame frame;

    if (vr_frame_fit(&frame, draws, NULL, true, &local) != 0 ||
        vr_directions_list(&shells.directions, &frame, &local) != 0)
        return NULL;

    const double *sums = sum_shells(&shells, draws, &local);
    double *biases = sums != NULL ? VR_NEW(scope, double, draws->integrands.count) : NULL;
    if (biases != NULL)
        take_worst(sums, shells.directions.along, draws, biases);
    return biases;
}
