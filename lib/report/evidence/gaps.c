#include "report/evidence/gaps.h"

#include "report/evidence/normal.h"
#include "report/evidence/sample.h"

enum { STARTS = 24, STEPS = 24, POINTS_AT_ONCE = 100 };

/* How sharply the search looks at the outermost points, at its first step and at its last. */
static const double FIRST_FOCUS = 1, LAST_FOCUS = 12;
static const double NEGLIGIBLE = -5; /* as the log of a weight */

struct search {
    struct vr_matrix drawn, made, directions; /* a column for each start */
    struct vr_matrix drawn_depths, made_depths;
    double *best;
    size_t most;
};

static void normalise(double *direction, size_t dim)
{
    double length = sqrt(vr_dot(dim, direction, direction));

    for (size_t j = 0; j < dim; j++)
        direction[j] = length > 0 ? direction[j] / length : j == 0;
}

/* Replace depths by weights that sum to `total`: equal past the edge, and fading before it. */
static void weigh(double *depths, size_t count, double edge, double focus, double total)
{
    double sum = 0;

    for (size_t r = 0; r < count; r++) {
        double exponent = focus * (depths[r] - edge);

        depths[r] = exponent >= 0 ? 1 : exponent < NEGLIGIBLE ? 0 : exp(exponent);
        sum += depths[r];
    }
    for (size_t r = 0; r < count && sum > 0; r++)
        depths[r] *= total / sum;
}

static double greatest(const double *values, size_t count)
{
    double most = -INFINITY;

    for (size_t r = 0; r < count; r++)
        most = values[r] > most ? values[r] : most;
    return most;
}

/* Turn each direction towards the made points at its edge, and away from the draws there. */
static void step(struct search *search, double focus)
{
    size_t dim = search->drawn.columns;

    for (size_t s = 0; s < STARTS; s++)
        normalise(vr_column(search->directions, s), dim);
    vr_multiply(1, search->drawn, search->directions, 0, search->drawn_depths);
    vr_multiply(1, search->made, search->directions, 0, search->made_depths);
    for (size_t s = 0; s < STARTS; s++) {
        double *drawn = vr_column(search->drawn_depths, s),
               *made = vr_column(search->made_depths, s);
        double edge = greatest(drawn, search->drawn.rows);
        size_t beyond = 0;

        for (size_t r = 0; r < search->made.rows; r++)
            beyond += made[r] > edge;
        if (beyond > search->most) {
            search->most = beyond;
            memcpy(search->best, vr_column(search->directions, s), dim * sizeof *search->best);
        }
        weigh(drawn, search->drawn.rows, edge, focus, 1 / (focus * focus));
        weigh(made, search->made.rows, fmin(edge, greatest(made, search->made.rows)), focus,
              1 / (focus * focus));
    }
    vr_multiply(1, vr_transposed(search->made), search->made_depths, 1, search->directions);
    vr_multiply(-1, vr_transposed(search->drawn), search->drawn_depths, 1, search->directions);
}

int vr_find_empty_side(struct vr_matrix drawn, struct vr_matrix made, double *direction,
                       struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t dim = drawn.columns;
    struct search search = {.drawn = drawn,
                            .made = made,
                            .directions = vr_points_new(dim, STARTS, &local),
                            .drawn_depths = vr_points_new(drawn.rows, STARTS, &local),
                            .made_depths = vr_points_new(made.rows, STARTS, &local),
                            .best = direction};

    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t j = 0; j < dim; j++) {
        search.directions.values[j] = vr_mean(vr_column(made, j), NULL, made.rows) -
                                      vr_mean(vr_column(drawn, j), NULL, drawn.rows);
        for (size_t s = 1; s < STARTS; s++)
            vr_column(search.directions, s)[j] = vr_column(made, j)[s * made.rows / STARTS];
    }
    for (size_t k = 0; k < STEPS; k++)
        step(&search, FIRST_FOCUS * pow(LAST_FOCUS / FIRST_FOCUS, (double)k / (STEPS - 1)));
    return 0;
}

static double depth(struct vr_matrix points, size_t row, const double *direction)
{
    double sum = 0;

    for (size_t j = 0; j < points.columns; j++)
        sum += vr_column(points, j)[row] * direction[j];
    return sum;
}

double vr_reach(struct vr_matrix points, const double *direction)
{
    double most = -INFINITY;

    for (size_t r = 0; r < points.rows; r++)
        most = fmax(most, depth(points, r, direction));
    return most;
}

double vr_share_beyond(struct vr_matrix points, const double *direction, double edge)
{
    size_t count = 0;

    for (size_t r = 0; r < points.rows; r++)
        count += depth(points, r, direction) > edge;
    return (double)count / (double)points.rows;
}

double *vr_distances_to_nearest(struct vr_matrix drawn, struct vr_matrix points,
                                struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    double *distances = VR_NEW(scope, double, points.rows),
           *lengths = VR_NEW(&local, double, drawn.rows);
    struct vr_matrix products = vr_points_new(drawn.rows, POINTS_AT_ONCE, &local);

    if (vr_check_memory(scope) != 0)
        return NULL;
    vr_squared_lengths(drawn, lengths);
    vr_squared_lengths(points, distances);
    for (size_t first = 0; first < points.rows; first += POINTS_AT_ONCE) {
        size_t count = vr_min(POINTS_AT_ONCE, points.rows - first);

        vr_multiply(2, drawn, vr_transposed(vr_points_part(points, first, count)), 0,
                    vr_columns_of(products, 0, count));
        for (size_t r = 0; r < count; r++) {
            vr_add_scaled(drawn.rows, -1, lengths, vr_column(products, r));
            distances[first + r] -= greatest(vr_column(products, r), drawn.rows);
        }
    }
    return distances;
}
