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
#include "control/check/facets.h"
#include "stats/order.h"

static const double LEAST_FALL = 0.7; /* of the log density, in a standard deviation */

/*
 * Chance leaves a facet with up to about this many times the mass beyond it, for each coordinate,
 * that a listed direction usually has. A facet counts for half there, and for little below.
 */
static const double CHANCE_FACET = 4.5, FACET_POWER = 4;
enum { MOST_FACETS = 32 };

/*
 * The sums over a shell. Those of each integrand, centred, follow. There is a shell at each end of
 * each direction, and last a round one.
 */
enum { COUNT, FALL, FIXED };

struct shells {
    struct vr_directions directions; /* of unit length, in a whitened frame */
    size_t listed;                   /* of them; the rest are the normals of facets */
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

/* The mass beyond a shell, over that within it. */
static double beyond(const double *shell)
{
    return 1 / expm1(fmax(shell[FALL] / shell[COUNT], LEAST_FALL));
}

static double missing_rows(const double *shell)
{
    return beyond(shell) * shell[COUNT];
}

/*
 * How far to believe in a wall at each end. Walls across coordinates are the rarer, and there are
 * so many such directions that the draws fall short in some by chance. So those count in full only
 * if more draws are missing than that explains.
 */
static double *credences(const struct shells *shells, const double *sums,
                         const struct vr_draws *draws, struct vr_scope *scope)
{
    struct vr_matrix along = shells->directions.along;
    size_t size = FIXED + draws->integrands.count, listed = 2 * shells->listed;
    double *credence = VR_NEW(scope, double, 2 * along.columns);

    if (credence == NULL)
        return NULL;
    for (size_t end = 0; end < listed; end++)
        credence[end] = missing_rows(sums + end * size);
    vr_sort_in_place(credence, listed);

    double among_facets =
        CHANCE_FACET * (double)along.rows * vr_quantile_of_sorted(credence, listed, 0.5);
    double among_listed = draws->time * log((double)shells->listed) / 2;
    for (size_t end = 0; end < 2 * along.columns; end++) {
        double missing = missing_rows(sums + end * size);

        credence[end] = end < 2 * along.rows ? 1
                        : end < listed       ? 1 / (1 + among_listed / missing)
                                             : 1 / (1 + pow(among_facets / missing, FACET_POWER));
    }
    return credence;
}

/* A wall may stand at either end of a direction, or at both, or all round. */
static double worst_bias(const double *sums, size_t directions, const double *credence,
                         const struct vr_draws *draws, size_t integrand)
{
    size_t size = FIXED + draws->integrands.count, own = FIXED + integrand;
    const double *sphere = sums + 2 * directions * size;
    double worst = beyond(sphere) * fabs(sphere[own]);

    for (size_t end = 0; end < 2 * directions; end += 2) {
        const double *lower = sums + end * size, *upper = lower + size;
        double below = credence[end] * beyond(lower) * lower[own],
               above = credence[end + 1] * beyond(upper) * upper[own];

        worst = fmax(fmax(worst, fabs(below + above)), fmax(fabs(below), fabs(above)));
    }
    return worst / (double)draws->table->rows;
}

static int list_directions(struct shells *shells, const struct vr_frame *frame,
                           const struct vr_draws *draws, struct vr_scope *scope)
{
    struct vr_matrix *along = &shells->directions.along;
    size_t dim = frame->dim, facets = vr_min(dim * dim, MOST_FACETS);

    if (vr_directions_list(&shells->directions, frame, scope) != 0)
        return -1;
    shells->listed = along->columns;
    for (size_t c = 0; c < along->columns; c++)
        vr_make_unit(dim, vr_column(*along, c));

    double *room = VR_NEW(scope, double, (dim * (shells->listed + facets)));
    if (room == NULL)
        return -1;
    memcpy(room, along->values, dim * shells->listed * sizeof *room);
    *along = vr_dense(room, dim, shells->listed + facets);
    return vr_find_facets(frame, draws, vr_columns_of(*along, shells->listed, facets), scope);
}

double *vr_hidden_wall_biases(struct vr_draws *draws, const struct vr_gradient_source *source,
                              struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct shells shells = {.source = source};
    struct vr_frame frame;

    if (vr_frame_fit(&frame, draws, NULL, true, &local) != 0 ||
        list_directions(&shells, &frame, draws, &local) != 0)
        return NULL;

    const double *sums = sum_shells(&shells, draws, &local);
    const double *credence = sums != NULL ? credences(&shells, sums, draws, &local) : NULL;
    double *biases = credence != NULL ? VR_NEW(scope, double, draws->integrands.count) : NULL;
    for (size_t i = 0; biases != NULL && i < draws->integrands.count; i++)
        biases[i] = worst_bias(sums, shells.directions.along.columns, credence, draws, i);
    return biases;
}
