#include "report/evidence/region.h"

#include "stats/order.h"

/* The effective draws left beyond the level and beyond the ellipsoid, so that what is cut off is
 * measured. Nor is their share ever under the least, since a fit goes wrong first at its edge. */
static const double BELOW_LEVEL = 20, OUTSIDE = 10, LEAST_SHARE = 0.001;
static const double HEADROOM = 0.5;

/* A wall may be a little askew, so a few draws for each coordinate must lie beyond it too. */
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

/*
 * A fit can rise to a false peak in a direction that no draw took, where the volume is vast. The
 * poorer it is, the more of the draws' own peaks are given up to keep it down. Overwrites `lp`.
 */
static double find_ceiling(const struct vr_region *region, double *lp, const double *squares,
                           size_t count)
{
    for (size_t r = 0; r < count; r++)
        lp[r] -= vr_shells_log_density(&region->shells, sqrt(squares[r]));
    return HEADROOM + quantile(lp, count, 1 - fmin(fmax(region->surface->rms, LEAST_SHARE), 0.5));
}

int vr_region_make(struct vr_region *region, const struct vr_sample *sample,
                   const struct vr_surface *surface, size_t fold, struct vr_matrix walls,
                   struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_matrix rest = vr_sample_without(sample, fold, sample->x, &local),
                     lp = vr_sample_without(sample, fold, vr_dense(sample->lp, sample->x.rows, 1),
                                            &local);
    double *work = VR_NEW(&local, double, rest.rows);

    *region = (struct vr_region){.surface = surface,
                                 .fold = fold,
                                 .box = VR_NEW(scope, struct vr_bound, rest.columns),
                                 .walls = walls};
    if (vr_check_memory(scope) != 0 ||
        vr_shells_fit(&region->shells, rest, share_of(OUTSIDE, sample), scope) != 0)
        return -1;

    const double *squares = vr_normal_distances(&region->shells.normal, rest, &local);
    if (squares == NULL || vr_surface_evaluate(surface, fold, rest, work, &local) != 0)
        return -1;
    for (size_t j = 0; j < rest.columns; j++)
        region->box[j] = range(vr_column(rest, j), rest.rows);
    region->ceiling = find_ceiling(region, lp.values, squares, rest.rows);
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
    double *work = vr_normal_distances(&region->shells.normal, points, &local);

    if (work == NULL ||
        vr_surface_evaluate(region->surface, region->fold, points, heights, &local) != 0)
        return -1;
    /* Taking the level off, where a cut would leave a step, makes the integral smooth. */
    for (size_t r = 0; r < points.rows; r++) {
        double height = fmin(heights[r], region->ceiling +
                                             vr_shells_log_density(&region->shells, sqrt(work[r])));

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
