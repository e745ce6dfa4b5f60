#include "report/evidence/region.h"

#include "stats/order.h"

/* The effective draws left beyond the level and beyond the ellipsoid, so that what is cut off is
 * measured. Nor is their share ever under the least, since a fit goes wrong first at its edge. */
static const double BELOW_LEVEL = 20, OUTSIDE = 10, LEAST_SHARE = 0.001;
static const double HEADROOM = 0.5;

/* A wall was turned to suit all the draws, so a few for each coordinate must lie beyond it too. */
static double beyond_wall(size_t dim)
{
    return 5 + 2 * (double)dim;
}

static double share_of(double draws, const struct vr_sample *sample)
{
    return fmin(fmax(draws / sample->ess, LEAST_SHARE), 0.2);
}

/* The values are left in order. */
static double quantile(double *values, size_t count, double probability)
{
    vr_sort_in_place(values, count);
    return vr_quantile_of_sorted(values, count, probability);
}

static struct vr_bound range(const double *values, size_t count)
{
    struct vr_bound range = {INFINITY, -INFINITY};

    for (size_t r = 0; r < count; r++)
        range = (struct vr_bound){fmin(range.lower, values[r]), fmax(range.upper, values[r])};
    return range;
}

static void measure_depths(struct vr_matrix points, struct vr_matrix walls, size_t wall,
                           double *depths)
{
    vr_multiply(1, points, vr_columns_of(walls, wall, 1), 0, vr_dense(depths, points.rows, 1));
}

static size_t shell_at(const struct vr_region *region, double square)
{
    double radius = sqrt(square);
    size_t shell = 0;

    for (size_t half = VR_SHELLS / 2; half > 0; half /= 2)
        shell += radius >= region->shells.radii[shell + half] ? half : 0;
    return shell;
}

/* Among many coordinates, a fit can rise to a false peak in a direction that no draw took. */
static void set_ceilings(struct vr_region *region, const double *heights, const double *squares,
                         size_t count)
{
    vr_fill(VR_SHELLS, -INFINITY, region->ceilings);
    for (size_t r = 0; r < count; r++) {
        double *ceiling = &region->ceilings[shell_at(region, squares[r])];

        *ceiling = fmax(*ceiling, heights[r] + HEADROOM);
    }
    for (size_t k = VR_SHELLS - 1; k-- > 0;)
        region->ceilings[k] = fmax(region->ceilings[k], region->ceilings[k + 1]);
}

int vr_region_make(struct vr_region *region, const struct vr_sample *sample,
                   const struct vr_density *density, size_t fold, struct vr_matrix walls,
                   struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_matrix rest = vr_sample_without(sample, fold, &local),
                     gradient = vr_points_new(rest.rows, rest.columns, &local);
    double *work = VR_NEW(&local, double, rest.rows);

    *region = (struct vr_region){.density = density,
                                 .fold = fold,
                                 .box = VR_NEW(scope, struct vr_bound, rest.columns),
                                 .walls = walls};
    if (vr_check_memory(scope) != 0 ||
        vr_shells_fit(&region->shells, rest, share_of(OUTSIDE, sample), scope) != 0)
        return -1;

    const double *squares = vr_normal_distances(&region->shells.normal, rest, &local);
    if (squares == NULL)
        return -1;
    for (size_t j = 0; j < rest.columns; j++)
        region->box[j] = range(vr_column(rest, j), rest.rows);
    vr_density_evaluate(density, fold, rest, work, gradient);
    set_ceilings(region, work, squares, rest.rows);
    region->level = quantile(work, rest.rows, share_of(BELOW_LEVEL, sample));
    for (size_t k = 0; k < walls.columns; k++) {
        measure_depths(rest, walls, k, work);
        region->limits[k] =
            quantile(work, rest.rows, 1 - share_of(beyond_wall(rest.columns), sample));
    }
    return 0;
}

static void cut_outside(const double *values, size_t count, struct vr_bound bound, double *kept)
{
    for (size_t r = 0; r < count; r++)
        if (values[r] <= bound.lower || values[r] >= bound.upper)
            kept[r] = -INFINITY;
}

int vr_region_evaluate(const struct vr_region *region, struct vr_matrix points, double *heights,
                       double *kept, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_matrix gradient = vr_points_new(points.rows, points.columns, &local);
    double *work = vr_normal_distances(&region->shells.normal, points, &local);

    if (vr_check_memory(scope) != 0)
        return -1;
    vr_density_evaluate(region->density, region->fold, points, heights, gradient);
    /* Taking the level off, where a cut would leave a step, makes the integral smooth. */
    for (size_t r = 0; r < points.rows; r++) {
        double height = fmin(heights[r], region->ceilings[shell_at(region, work[r])]);

        kept[r] = height > region->level ? height + log1p(-exp(region->level - height)) : -INFINITY;
    }
    cut_outside(work, points.rows,
                (struct vr_bound){-INFINITY, pow(region->shells.radii[VR_SHELLS], 2)}, kept);
    for (size_t j = 0; j < points.columns; j++)
        cut_outside(vr_column(points, j), points.rows, region->box[j], kept);
    for (size_t k = 0; k < region->walls.columns; k++) {
        measure_depths(points, region->walls, k, work);
        cut_outside(work, points.rows, (struct vr_bound){-INFINITY, region->limits[k]}, kept);
    }
    return 0;
}
