/*
 * A wall far out in a tail hardly moves the moments, yet it biases Stein's controls by more than
 * their error. It shows in how deep the chain's excursions from the mean go, which are nearly
 * independent however slow the chain is. The gradients say how fast the density falls at the last
 * draw, and so what share of the excursions that come near it should have gone past. None did: if n
 * came near, the chance of that is the rest of the share to the power n.
 */
#include "control/check/boundary.h"

#include "control/data/blocks.h"
#include "control/data/support.h"

/* Band 0 holds the excursions that end nearest the last draw. Each reaches sqrt(2) times as far
 * from it as the one before, and the last one standard deviation. */
enum { BANDS = 14 };

/* Chances below which a wall is taken to be there, and is only suspected. */
static const double CERTAIN = 1e-4, LIKELY = 1e-3;

static const double LEAST_FALL = 1;  /* of the log density, in a standard deviation */
static const double WIDEST_FALL = 2; /* over the bands used; further in, the slope is another */
static const double CAUTION = 4;     /* errors that are added to the mean slope */

struct band {
    double count, weight, slopes, squares;
    double last; /* the distance of the latest, since a repeated draw is no new evidence */
};

/* One end of one coordinate, in one cell. Distances are from its last draw, in standard deviations,
 * and slopes are of the log density, inwards. */
struct end {
    double open, distance, slope, weight; /* of the excursion under way, at its deepest */
    struct band bands[BANDS];
};

struct tally {
    double weights, squares;
    struct end ends[]; /* the lower and the upper of each coordinate */
};

struct edges {
    const struct vr_draws *draws;
    const struct vr_bound *bounds;
    const struct vr_gradient_source *source;
    struct vr_columns coordinates; /* all of them */
};

static double width_of(size_t band)
{
    return exp2(((double)band + 1 - BANDS) / 2);
}

/*
 * Given x_j, the gradient by any other unbounded coordinate has mean zero. Adding each in
 * proportion to its correlation leaves the slope of the marginal density, with no noise if all is
 * normal.
 */
static double marginal_slope(const struct edges *edges, struct vr_matrix gradients, size_t j,
                             size_t row)
{
    const struct vr_draws *draws = edges->draws;
    size_t dim = draws->roles.state.count;
    double slope = draws->state_survey[j].sd * vr_column(gradients, j)[row];

    for (size_t k = 0; draws->correlations != NULL && k < dim; k++)
        if (k != j && !vr_is_bounded(edges->bounds[k]))
            slope += draws->correlations[j * dim + k] * draws->state_survey[k].sd *
                     vr_column(gradients, k)[row];
    return slope;
}

static void close_excursion(struct end *end)
{
    struct band *band = &end->bands[(size_t)fmax(0, ceil(BANDS - 1 + 2 * log2(end->distance)))];

    end->open = false;
    if (band->count > 0 && band->last == end->distance)
        return;
    band->count++;
    band->weight += end->weight;
    band->slopes += end->slope;
    band->squares += end->slope * end->slope;
    band->last = end->distance;
}

/* The gap between an end's last draw and its bound, in standard deviations. */
static double gap_at(const struct edges *edges, size_t index)
{
    const struct vr_survey *survey = &edges->draws->state_survey[index / 2];
    struct vr_bound bound = edges->bounds[index / 2];

    return (index % 2 == 0 ? survey->least - bound.lower : bound.upper - survey->greatest) /
           survey->sd;
}

static void follow(const struct edges *edges, const struct vr_rows *rows,
                   struct vr_matrix gradients, size_t index, struct end *end)
{
    const struct vr_survey *survey = &edges->draws->state_survey[index / 2];
    const double *x = vr_input(rows, index / 2);
    double inward = index % 2 == 0 ? 1 : -1, unit = inward / survey->sd;
    double last = index % 2 == 0 ? survey->least : survey->greatest;
    double home = (survey->mean - last) * unit, near = fmin(home, 1);

    for (size_t r = 0; r < rows->count; r++) {
        double distance = (x[r] - last) * unit;

        if (distance < (end->open ? end->distance : near)) {
            end->open = true;
            end->distance = fmax(distance, 0);
            end->slope = inward * marginal_slope(edges, gradients, index / 2, r);
            end->weight = rows->weights != NULL ? rows->weights[r] : 1;
        } else if (end->open && distance > home) {
            close_excursion(end);
        }
    }
}

static int add_block(const void *job, const struct vr_rows *rows, double *sums,
                     struct vr_scope *scope)
{
    const struct edges *edges = job;
    struct tally *tally = (struct tally *)sums;
    const double *weights = rows->weights;
    struct vr_matrix gradients =
        edges->source->read(edges->source, &edges->coordinates, rows,
                            vr_block_of(rows, rows->scratch, edges->coordinates.count));

    (void)scope;
    tally->weights += weights != NULL ? vr_sum(rows->count, weights) : (double)rows->count;
    tally->squares += weights != NULL ? vr_dot(rows->count, weights, weights) : (double)rows->count;
    for (size_t i = 0; i < 2 * edges->draws->roles.state.count; i++)
        if (!edges->draws->state_survey[i / 2].constant)
            follow(edges, rows, gradients, i, &tally->ends[i]);
    return 0;
}

/*
 * Minus the log of the chance that no excursion would have gone further, into the gap. Each band is
 * another try, in which a few excursions may end close together by luck. So half of the chance goes
 * to the widest, which suits independent draws, and the rest to those that suit a slow chain.
 */
static double surprise_at(const struct end *end, double gap, double usual_weight)
{
    struct band all = {0};
    double steepest = LEAST_FALL, widest = 0, surprise = 0;

    for (size_t b = 0; b < BANDS; b++) {
        all.count += end->bands[b].count;
        all.weight += end->bands[b].weight;
        all.slopes += end->bands[b].slopes;
        all.squares += end->bands[b].squares;
        if (all.count == 0)
            continue;

        /* A tail may steepen, so the slope at the last draw is the most that any band has shown. */
        double mean = all.slopes / all.count;
        double error = sqrt(fmax(0, all.squares / all.count - mean * mean) / all.count);
        steepest = fmax(steepest, mean);

        double slope = fmax(steepest, mean + CAUTION * error), fall = slope * width_of(b);
        double others = fmin(all.count, all.weight / usual_weight) - 1;
        if (fall > WIDEST_FALL)
            continue;
        widest = others * log1p(-expm1(-slope * gap) / expm1(fall));
        surprise = fmax(surprise, widest);
    }
    return fmax(widest, surprise - log(BANDS - 1)) - log(2);
}

/* The end that looks most like a wall, and the chance that any end would if none were one. */
static int find_wall(struct edges *edges, size_t *worst, double *chance, struct vr_scope *scope)
{
    const struct vr_draws *draws = edges->draws;
    size_t dim = draws->roles.state.count, cells = draws->folds.cells;
    size_t size = (sizeof(struct tally) + 2 * dim * sizeof(struct end)) / sizeof(double);
    struct vr_needs needs = {.scratch = dim + edges->source->scratch};

    for (size_t j = 0; j < dim; j++)
        vr_columns_add(&edges->coordinates, j, scope);
    vr_need(&needs, draws->roles.state.at, dim, scope);
    edges->source->need(edges->source, draws, &edges->coordinates, &needs, scope);

    const double *sums = vr_sum_cells(draws, &needs, size, add_block, edges, scope);
    double *total = VR_NEW(scope, double, size), greatest = 0;
    if (sums == NULL || total == NULL)
        return -1;
    vr_sum_without(sums, cells, size, cells, total);

    const struct tally *tally = (const struct tally *)total;
    for (size_t i = 0; i < 2 * dim; i++) {
        double surprise =
            surprise_at(&tally->ends[i], gap_at(edges, i), tally->squares / tally->weights);

        *worst = surprise > greatest ? i : *worst;
        greatest = fmax(greatest, surprise);
    }
    *chance = 2 * (double)dim * exp(-greatest);
    return 0;
}

static const char *describe_wall(const struct vr_draws *draws, size_t index, struct vr_scope *scope)
{
    const struct vr_survey *survey = &draws->state_survey[index / 2];
    const char *name = vr_state_name(draws, index / 2);

    return vr_format(scope,
                     "the draws of %s stop short at %.4g, which biases the controls; "
                     "if that is a bound, declare it with vr-cat --bounds %s:%s, and if "
                     "not, the sampler may be unable to pass it",
                     name, index % 2 == 0 ? survey->least : survey->greatest, name,
                     index % 2 == 0 ? "LOW:Inf" : "-Inf:HIGH");
}

/* The check's entry holds the wall that is certain, or nothing. */
static int look_for_walls(struct vr_draws *draws, const struct vr_gradient_source *source,
                          struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_support support;
    size_t worst = 0;
    double chance;

    if (vr_support_find(draws, NULL, &support, &local) != 0 ||
        find_wall(&(struct edges){.draws = draws, .bounds = support.bounds, .source = source},
                  &worst, &chance, &local) != 0)
        return -1;

    const char *wall = describe_wall(draws, worst, &local);
    if (chance < LIKELY)
        vr_remark(draws, "warning", "%s", wall);
    vr_meta_set(&draws->checked, "edges", chance < CERTAIN ? wall : "");
    return vr_check_memory(scope);
}

int vr_check_boundary(struct vr_draws *draws, const struct vr_gradient_source *source,
                      struct vr_scope *scope)
{
    if (vr_is_unadjusted(&draws->roles.meta))
        return 0;
    if (vr_meta_get(&draws->checked, "edges") == NULL && look_for_walls(draws, source, scope) != 0)
        return -1;

    const char *wall = vr_meta_get(&draws->checked, "edges");
    return *wall == '\0' ? 0 : vr_unsuited(scope, "%s", wall);
}
