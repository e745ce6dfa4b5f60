#include "report/evidence/fitted.h"

#include "model/target.h"
#include "report/evidence/gaps.h"
#include "report/evidence/region.h"
#include "stats/order.h"

enum {
    REPLICATES = 8,         /* independent covers of each fold's region, which give their error */
    COVER = 64 * VR_SHELLS, /* points in each */
    MOST_VALUES = 20000000,
    SEARCHED = 4000, /* points of each kind in the search for walls */
    PROBES = 200,    /* of each kind and fold, whose nearest draws are found */
};

static const double FEWEST_MADE = 500; /* effective points */
static const double CLEAR_GAP = 4;     /* effective draws that should lie where none does */
static const double REMOTE_SHARE = 0.01;

struct weighing {
    struct vr_balance *balance;
    const struct vr_sample *sample;
    const struct vr_surface *surface;
    gsl_rng *random;
    size_t cover, folds;
    struct vr_matrix walls[2];      /* for each half of the draws */
    double *drawn_gaps, *made_gaps; /* from each probe to the nearest draw of another fold */
};

static struct vr_side made_for(const struct weighing *weighing, size_t fold)
{
    const struct vr_side *made = &weighing->balance->made;
    size_t count = REPLICATES * weighing->cover, first = fold * count;

    return (struct vr_side){.x = vr_points_part(made->x, first, count),
                            .weights = made->weights + first,
                            .heights = made->heights + first};
}

/* Make the fold's points, with weights of mean 1. Sets the log of the region's integral, and its
 * error. */
static int integrate(const struct weighing *weighing, const struct vr_region *region,
                     double *log_integral, double *error, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_side made = made_for(weighing, region->fold);
    size_t cover = weighing->cover, count = made.x.rows;
    double *log_volumes = VR_NEW(&local, double, count), top = -INFINITY, means[REPLICATES];

    if (log_volumes == NULL)
        return -1;
    for (size_t first = 0; first < count; first += cover)
        vr_shells_cover(&region->shells, weighing->random, vr_points_part(made.x, first, cover),
                        log_volumes + first);
    if (vr_region_evaluate(region, made.x, made.heights, made.weights, scope) != 0)
        return -1;
    for (size_t r = 0; r < count; r++) {
        made.weights[r] += log_volumes[r];
        top = fmax(top, made.weights[r]);
    }
    for (size_t r = 0; r < count; r++)
        made.weights[r] = exp(made.weights[r] - top);
    if (!(vr_side_count(&made) * (double)weighing->folds >= FEWEST_MADE))
        return vr_unsuited(scope, "the draws fill too little of their ellipsoid for the fitted "
                                  "density to be integrated");

    double mean = vr_mean(made.weights, NULL, count);
    for (size_t r = 0; r < count; r++)
        made.weights[r] /= mean;
    for (size_t k = 0; k < REPLICATES; k++)
        means[k] = vr_mean(made.weights + k * cover, NULL, cover);
    *log_integral = top + log(mean);
    *error = sqrt(vr_variance(means, NULL, REPLICATES, 1) / (REPLICATES - 1));
    return 0;
}

static struct vr_matrix pick_standard(const struct vr_region *region, struct vr_matrix points,
                                      const double *weights, size_t count, struct vr_scope *scope)
{
    struct vr_matrix picked = vr_points_pick(points, weights, count, scope);

    if (picked.values != NULL)
        vr_normal_to_standard(&region->shells.normal, picked);
    return picked;
}

/*
 * Returns 1 if the fit for this half has clearly more mass beyond the draws, on some side, than
 * chance explains. That side then becomes a wall. The other half chooses it: a wall turned to suit
 * the draws that it is to weigh would keep too many of them in.
 */
static int add_wall(struct weighing *weighing, size_t half, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_sample *sample = weighing->sample;
    struct vr_matrix *walls = &weighing->walls[half], halves[2];
    size_t fold = half * (weighing->folds - 1),
           count = vr_min(vr_max(SEARCHED, (size_t)sample->ess), 4 * SEARCHED);
    struct vr_side made = made_for(weighing, fold);
    double *direction = vr_column(*walls, walls->columns), unused;
    struct vr_region region;

    if (vr_region_make(&region, sample, weighing->surface, fold, *walls, &local) != 0 ||
        integrate(weighing, &region, &unused, &unused, &local) != 0)
        return -1;
    for (size_t h = 0; h < VR_LENGTH(halves); h++) {
        struct vr_matrix x = vr_sample_half(sample, h);

        halves[h] = pick_standard(&region, x, NULL, vr_min(x.rows, count / 2), &local);
    }

    struct vr_matrix picked = pick_standard(&region, made.x, made.weights, count, &local);
    if (vr_check_memory(scope) != 0 ||
        vr_find_empty_side(halves[!half], picked, direction, &local) != 0)
        return -1;

    double edge = fmax(vr_reach(halves[0], direction), vr_reach(halves[1], direction));
    if (vr_share_beyond(picked, direction, edge) *
            fmin(sample->ess / 2, (double)halves[half].rows) <=
        CLEAR_GAP)
        return 0;
    if (walls->columns == VR_MOST_WALLS)
        return vr_unsuited(scope, "the fitted density reaches beyond the draws on too many sides");
    vr_apply_factor(VR_OVER_L_TRANSPOSED, region.shells.normal.factor,
                    vr_dense(direction, 1, walls->rows));
    walls->columns++;
    return 1;
}

static int find_walls(struct weighing *weighing, size_t half, struct vr_scope *scope)
{
    struct vr_matrix room = vr_points_new(weighing->sample->x.columns, VR_MOST_WALLS + 1, scope);
    int found = room.values != NULL ? 1 : -1;

    weighing->walls[half] = vr_columns_of(room, 0, 0);
    while (found > 0)
        found = add_wall(weighing, half, scope);
    return found;
}

static int probe(const struct vr_region *region, struct vr_matrix others,
                 const struct vr_side *side, double *gaps, struct vr_scope *scope)
{
    struct vr_matrix probes = pick_standard(region, side->x, side->weights, PROBES, scope);
    const double *found =
        probes.values != NULL ? vr_distances_to_nearest(others, probes, scope) : NULL;

    if (found != NULL)
        memcpy(gaps + region->fold * PROBES, found, PROBES * sizeof *found);
    return found == NULL ? -1 : 0;
}

/* Leaves the drawn weights as q / exp(lp - log_integral), for the log_integral of the first fold.
 */
static int weigh_fold(const struct weighing *weighing, size_t fold, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_sample *sample = weighing->sample;
    struct vr_balance *balance = weighing->balance;
    size_t first = sample->draws->folds.bounds[fold];
    struct vr_side made = made_for(weighing, fold),
                   drawn = {.x = vr_sample_fold(sample, fold),
                            .weights = balance->drawn.weights + first,
                            .heights = balance->drawn.heights + first};
    double log_integral, error, share = (double)drawn.x.rows / (double)sample->x.rows;
    struct vr_region region;

    if (vr_region_make(&region, sample, weighing->surface, fold,
                       weighing->walls[vr_half_of(sample, fold)], &local) != 0 ||
        integrate(weighing, &region, &log_integral, &error, &local) != 0 ||
        vr_region_evaluate(&region, drawn.x, drawn.heights, drawn.weights, &local) != 0)
        return -1;
    if (fold == 0)
        balance->log_integral = log_integral;
    for (size_t r = 0; r < drawn.x.rows; r++)
        drawn.weights[r] =
            exp(drawn.weights[r] - sample->lp[first + r] + (balance->log_integral - log_integral));
    for (size_t r = 0; r < made.x.rows; r++)
        made.weights[r] *= share;
    balance->made_error = hypot(balance->made_error, share * error);

    struct vr_matrix others = vr_sample_without(sample, fold, sample->x, &local);
    if (others.values != NULL)
        others = pick_standard(&region, others, NULL, vr_min(others.rows, SEARCHED), &local);
    if (others.values == NULL || probe(&region, others, &drawn, weighing->drawn_gaps, &local) != 0)
        return -1;
    return probe(&region, others, &made, weighing->made_gaps, &local);
}

/* No plane can cut off a hole, or the space around draws that lie on a curved surface. */
static int check_filled(const struct weighing *weighing, struct vr_scope *scope)
{
    size_t count = weighing->folds * PROBES, remote = 0;

    vr_sort_in_place(weighing->drawn_gaps, count);

    double limit = vr_quantile_of_sorted(weighing->drawn_gaps, count, 1 - REMOTE_SHARE);
    for (size_t r = 0; r < count; r++)
        remote += weighing->made_gaps[r] > limit;

    double share = (double)remote / (double)count;
    if (share <=
        REMOTE_SHARE + 4 * sqrt(2 * REMOTE_SHARE / fmin(weighing->sample->ess, (double)count)))
        return 0;
    return vr_unsuited(scope,
                       "%.0f%% of the fitted density lies far from any draw: the posterior has a "
                       "hole or too hard a shape, or --state has a derived column",
                       100 * share);
}

int vr_weigh_by_fit(struct vr_balance *balance, const struct vr_sample *sample,
                    const struct vr_surface *surface, size_t seed, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t dim = sample->x.columns, folds = sample->draws->folds.cells;
    size_t covers = vr_min(vr_max(1, (size_t)sample->ess / SEARCHED), 4);
    struct weighing weighing = {
        .balance = balance,
        .sample = sample,
        .surface = surface,
        .random = vr_random_new(seed, 0, &local),
        .cover = vr_min(covers * COVER, MOST_VALUES / (folds * REPLICATES * dim)),
        .folds = folds,
        .drawn_gaps = VR_NEW(&local, double, (folds * PROBES)),
        .made_gaps = VR_NEW(&local, double, (folds * PROBES)),
    };

    if (weighing.random == NULL ||
        vr_balance_start(balance, sample, folds * REPLICATES * weighing.cover, scope) != 0 ||
        find_walls(&weighing, 0, &local) != 0 || find_walls(&weighing, 1, &local) != 0)
        return -1;
    for (size_t fold = 0; fold < folds; fold++)
        if (weigh_fold(&weighing, fold, scope) != 0)
            return -1;
    balance->log_integral -= log(vr_mean(balance->drawn.weights, NULL, sample->x.rows));
    balance->method = "fitted";
    balance->account =
        vr_format(scope, "the draws alone, through a density that matches lp__ to %.2g",
                  fmax(surface->rms, 1e-6));
    return check_filled(&weighing, scope);
}
