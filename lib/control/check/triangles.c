#include "control/check/triangles.h"

#include <math.h>

#include "control/basis/standardise.h"
#include "control/check/identities.h"
#include "control/check/rounding.h"
#include "stats/order.h"

enum { QUERIES = 50, TRIANGLES_PER_TERM = 4 };

double vr_typical(const double *values, size_t count)
{
    double sizes[3 * VR_MOST_TRIANGLES];

    for (size_t i = 0; i < count; i++)
        sizes[i] = fabs(values[i]);
    vr_sort_in_place(sizes, count);
    return vr_quantile_of_sorted(sizes, count, 0.75);
}

double vr_typical_unclosed(const double *along, size_t sides)
{
    double sums[VR_MOST_TRIANGLES];

    for (size_t t = 0; t < sides / 3; t++)
        sums[t] = vr_sum(3, along + 3 * t);
    return vr_typical(sums, sides / 3);
}

/* Drop repeated rows and those that are not finite, in place. */
static struct vr_matrix distinct_rows(struct vr_matrix values, size_t dim)
{
    size_t kept = 0;

    for (size_t r = 0; r < values.rows; r++) {
        bool finite = true, moved = kept == 0;

        for (size_t j = 0; j < values.columns; j++) {
            double *column = vr_column(values, j);

            finite = finite && isfinite(column[r]);
            moved = moved || (j < dim && column[r] != column[kept - 1]);
            column[kept] = column[r];
        }
        kept += finite && moved;
    }
    return vr_view(values.values, kept, values.columns, values.stride);
}

static double square_between(struct vr_matrix z, size_t a, size_t b)
{
    double square = 0;

    for (size_t j = 0; j < z.columns; j++)
        square += pow(vr_column(z, j)[a] - vr_column(z, j)[b], 2);
    return square;
}

/*
 * Complete a triangle from the squared distances to its first corner. The third keeps away from the
 * second, since a triangle with a very short side closes however bad the rule is.
 */
static bool complete(struct vr_matrix z, const double *squares, double least, size_t corners[3])
{
    double second = INFINITY, third = INFINITY;

    for (size_t r = 0; r < z.rows; r++)
        if (squares[r] < second && squares[r] > least)
            second = squares[corners[1] = r];
    for (size_t r = 0; r < z.rows; r++)
        if (squares[r] < third && squares[r] > least &&
            square_between(z, r, corners[1]) > second / 2)
            third = squares[corners[2] = r];
    return isfinite(third);
}

/* Join draws to their nearest neighbours beyond `shortest`. Returns how many corners there are. */
static size_t find_corners(struct vr_matrix z, double shortest, size_t *corners,
                           struct vr_scope *scope)
{
    size_t triangles = vr_min(VR_MOST_TRIANGLES, z.rows), found = 0;
    double *squares = VR_NEW(scope, double, z.rows),
           *products = VR_NEW(scope, double, (z.rows * QUERIES)),
           *queries = VR_NEW(scope, double, (z.columns * QUERIES));

    if (vr_check_memory(scope) != 0)
        return 0;
    for (size_t j = 0; j < z.columns; j++)
        for (size_t r = 0; r < z.rows; r++)
            squares[r] += vr_column(z, j)[r] * vr_column(z, j)[r];
    for (size_t first = 0; first < triangles; first += QUERIES) {
        size_t count = vr_min(QUERIES, triangles - first);

        for (size_t q = 0; q < count; q++)
            for (size_t j = 0; j < z.columns; j++)
                queries[q * z.columns + j] = vr_column(z, j)[(first + q) * z.rows / triangles];
        vr_multiply(-2, z, vr_dense(queries, z.columns, count), 0,
                    vr_dense(products, z.rows, count));
        for (size_t q = 0; q < count; q++) {
            size_t row = corners[found] = (first + q) * z.rows / triangles;

            for (size_t r = 0; r < z.rows; r++)
                products[q * z.rows + r] += squares[r] + squares[row];
            if (complete(z, products + q * z.rows, shortest * shortest, corners + found))
                found += 3;
        }
    }
    return found;
}

/* The rounding of lp__, and that of the state as lp__ feels it. */
static double rounding_in_change(struct vr_matrix values, size_t dim)
{
    double squares = pow(vr_grid_of(vr_column(values, 2 * dim), values.rows), 2);

    for (size_t j = 0; j < dim; j++) {
        const double *gradient = vr_column(values, dim + j);

        squares += pow(vr_grid_of(vr_column(values, j), values.rows), 2) *
                   vr_dot(values.rows, gradient, gradient) / (double)values.rows;
    }
    return sqrt(squares);
}

static void measure_side(struct vr_sides *sides, const struct vr_survey *surveys,
                         struct vr_matrix values, size_t side, size_t from, size_t to)
{
    const double *lp = vr_column(values, 2 * sides->dim);

    for (size_t j = 0; j < sides->dim; j++) {
        const double *x = vr_column(values, j), *g = vr_column(values, sides->dim + j);
        double step = (x[to] - x[from]) / surveys[j].sd;
        double gradient = (g[to] + g[from]) / 2 * surveys[j].sd;

        vr_column(sides->step, j)[side] = step;
        vr_column(sides->middle, j)[side] = (x[from] - surveys[j].mean) / surveys[j].sd + step / 2;
        vr_column(sides->gradient, j)[side] = gradient;
        sides->rule[side] += step * gradient;
    }
    sides->gap[side] = lp[to] - lp[from] - sides->rule[side];
}

/* Multiply some of the steps, and perhaps a midpoint, into a new last column. */
static void add_term(struct vr_matrix *terms, const struct vr_sides *sides, const size_t steps[3],
                     size_t middle)
{
    double *term = vr_column(*terms, terms->columns++);

    vr_multiply_each(sides->count, vr_column(sides->step, steps[0]),
                     vr_column(sides->step, steps[1]), term);
    vr_multiply_each(sides->count, term, vr_column(sides->step, steps[2]), term);
    if (middle != VR_NONE)
        vr_multiply_each(sides->count, term, vr_column(sides->middle, middle), term);
}

/* The rule's error is a cubic in the step: all of it if there is room, or else its pure powers. */
static void list_error_terms(struct vr_matrix *terms, const struct vr_sides *sides, size_t room)
{
    size_t dim = sides->dim;
    bool mixed = dim * (dim + 1) * (dim + 2) / 6 + dim <= room;

    for (size_t k = 0; k < dim; k++) {
        for (size_t j = mixed ? 0 : k; j <= k; j++)
            for (size_t i = mixed ? 0 : k; i <= j; i++)
                add_term(terms, sides, (size_t[]){i, j, k}, VR_NONE);
        add_term(terms, sides, (size_t[]){k, k, k}, k);
    }
}

/* Learn the rule's error from how the triangles fail to close, and take it out if that helps. */
static int refine_rule(struct vr_sides *sides, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t count = sides->count, triangles = count / 3, room = triangles / TRIANGLES_PER_TERM;

    if (2 * sides->dim > room)
        return 0;

    struct vr_matrix terms = vr_dense(VR_NEW(&local, double, (count * room)), count, 0);
    double *loops = VR_NEW(&local, double, (triangles * room)),
           *gram = VR_NEW(&local, double, (room * room)), *fit = VR_NEW(&local, double, room),
           *refined = VR_NEW(&local, double, count);
    double usual = vr_typical_unclosed(sides->rule, count);
    if (vr_check_memory(scope) != 0)
        return -1;
    if (!(usual > 0))
        return 0;
    list_error_terms(&terms, sides, room);
    for (size_t t = 0; t < triangles; t++) {
        double unclosed = vr_sum(3, sides->rule + 3 * t), weight = 1 / (usual + fabs(unclosed));

        for (size_t c = 0; c < terms.columns; c++) {
            const double *along = vr_column(terms, c) + 3 * t;

            loops[c * triangles + t] = weight * (along[0] + along[1] + along[2]);
            fit[c] += loops[c * triangles + t] * weight * unclosed;
        }
    }
    vr_add_gram(1, vr_dense(loops, triangles, terms.columns),
                vr_dense(gram, terms.columns, terms.columns));
    if (vr_solve_gram(gram, terms.columns, fit, 1, NULL, &local) != 0)
        return -1;
    memcpy(refined, sides->rule, count * sizeof *refined);
    vr_multiply(-1, terms, vr_dense(fit, terms.columns, 1), 1, vr_dense(refined, count, 1));
    if (vr_typical_unclosed(refined, count) > 0.6 * usual)
        return 0;
    for (size_t s = 0; s < count; s++) {
        sides->gap[s] += sides->rule[s] - refined[s];
        sides->rule[s] = refined[s];
    }
    return 0;
}

int vr_find_sides(struct vr_sides *sides, struct vr_draws *draws, struct vr_matrix values,
                  struct vr_scope *scope)
{
    size_t dim = draws->roles.state.count, corners[3 * VR_MOST_TRIANGLES] = {0};

    *sides = (struct vr_sides){0};
    values = distinct_rows(values, dim);
    if (values.rows < 3)
        return 0;

    struct vr_matrix z = vr_dense(VR_NEW(scope, double, (values.rows * dim)), values.rows, dim);
    struct vr_frame frame;

    if (z.values == NULL || vr_frame_fit(&frame, draws, NULL, dim <= VR_MOST_CROSSED, scope) != 0)
        return -1;
    vr_frame_points(&frame, vr_columns_of(values, 0, dim), z);

    /* Over too short a side, the change in lp__ is lost in its rounding. */
    double rounding = rounding_in_change(values, dim);
    size_t count = find_corners(z, fmin(fmax(0.05, 300 * rounding), 1.5), corners, scope);
    struct vr_matrix all = vr_dense(VR_NEW(scope, double, (count * (3 * dim + 2))), count, 0);
    if (vr_check_memory(scope) != 0)
        return -1;
    *sides = (struct vr_sides){.count = count,
                               .dim = dim,
                               .step = vr_columns_of(all, 0, dim),
                               .middle = vr_columns_of(all, dim, dim),
                               .gradient = vr_columns_of(all, 2 * dim, dim),
                               .rule = vr_column(all, 3 * dim),
                               .gap = vr_column(all, 3 * dim + 1),
                               .rounding = rounding};
    for (size_t s = 0; s < count; s++)
        measure_side(sides, draws->state_survey, values, s, corners[s],
                     corners[s % 3 == 2 ? s - 2 : s + 1]);
    return refine_rule(sides, scope);
}
