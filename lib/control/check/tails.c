/*
 * A tail is the outermost draws by some distance from the centre: the radius of the whole state, or
 * one coordinate in one direction. Where the mass beyond a distance r falls as r^-a, Stein's
 * identity makes a the mean there of -z.g less the dimension. That holds however far the chain
 * happened to go, unlike Hill's estimate from the distances, which is the last resort.
 */
#include "control/check/tails.h"

#include <math.h>
#include <stdlib.h>

#include "control/basis/standardise.h"
#include "control/stein/wall.h"
#include "stats/error.h"

enum {
    OUTER_DRAWS = 10,  /* effective ones, which give the index from gradients */
    HILL_MULTIPLE = 3, /* Hill's estimate takes this many times as many */
    FEWEST_ROWS = 20,
    MOST_ROWS = 100, /* more are thinned */
    MOST_WHITENED = 50,
    MOST_IN_RADIUS = 3, /* among more coordinates, the radius hides one that is heavy */
};

/* One end of a coordinate counts for this much, if all of an integrand's variance is there. */
static const double WEIGHT_OF_AN_END = 0.7;

struct outlier {
    double distance;
    double pull; /* -z.g less the dimension or, without gradients, lp__ */
    size_t row;
};

struct tail {
    struct outlier *heap; /* with the nearest on top; once all are in, by falling distance */
    double unseen;
};

struct tails {
    struct vr_draws *draws;
    struct vr_frame frame;
    size_t outer, kept, thinning; /* rows in a tail, rows in its heap, and rows for each of those */
    struct tail *items;           /* the radius, and then both ends of each coordinate */
    size_t count;
};

static bool has_only_lp(const struct vr_draws *draws)
{
    return draws->roles.grad == NULL && draws->roles.lp != VR_NONE;
}

static void offer(const struct tails *tails, size_t tail, struct outlier outlier)
{
    struct outlier *heap = tails->items[tail].heap;
    size_t at = 0;

    if (!(outlier.distance > heap[0].distance))
        return;
    for (size_t child; (child = 2 * at + 1) < tails->kept; at = child) {
        child += child + 1 < tails->kept && heap[child + 1].distance < heap[child].distance;
        if (heap[child].distance >= outlier.distance)
            break;
        heap[at] = heap[child];
    }
    heap[at] = outlier;
}

/* The scratch columns hold z, its squared length and the sum of the pulls. */
static void offer_block(const struct tails *tails, const struct vr_rows *rows)
{
    const struct vr_frame *frame = &tails->frame;
    size_t dim = frame->dim, step = tails->thinning, start = (step - rows->first % step) % step;
    struct vr_matrix z = vr_block_of(rows, rows->scratch, dim);
    double *squares = vr_scratch(rows, dim), *pulls = vr_scratch(rows, dim + 1);

    vr_frame_points(frame, vr_block_of(rows, rows->inputs, dim), z);
    vr_fill(rows->count, 0, squares);
    vr_fill(rows->count, 0, pulls);
    for (size_t j = 0; j < dim; j++) {
        const double *x = vr_input(rows, j);
        const double *g = tails->draws->roles.grad != NULL ? vr_input(rows, dim + j) : NULL;

        for (size_t r = start; r < rows->count; r += step) {
            double offset = x[r] - frame->centre[j], pull = g != NULL ? -offset * g[r] - 1 : 0;

            squares[r] += vr_column(z, j)[r] * vr_column(z, j)[r];
            pulls[r] += pull;
            if (tails->count > 1)
                offer(tails, 1 + 2 * j + (offset > 0),
                      (struct outlier){fabs(offset), pull, rows->first + r});
        }
    }
    if (has_only_lp(tails->draws))
        pulls = vr_input(rows, dim);
    for (size_t r = start; r < rows->count; r += step)
        offer(tails, 0, (struct outlier){sqrt(squares[r]), pulls[r], rows->first + r});
}

static int by_falling_distance(const void *a, const void *b)
{
    const struct outlier *first = a, *second = b;

    return first->distance != second->distance
               ? (first->distance < second->distance ? 1 : -1)
               : (first->row > second->row) - (first->row < second->row);
}

static int gather(struct tails *tails, struct vr_scope *scope)
{
    const struct vr_draws *draws = tails->draws;
    size_t dim = draws->roles.state.count, total = draws->table->rows;
    struct outlier *room = VR_NEW(scope, struct outlier, tails->count * tails->kept);
    struct vr_needs needs = {.scratch = dim + 2};
    struct vr_rows rows;

    tails->items = VR_NEW(scope, struct tail, tails->count);
    vr_need(&needs, draws->roles.state.at, dim, scope);
    vr_need(&needs, draws->roles.grad, draws->roles.grad != NULL ? dim : 0, scope);
    vr_need(&needs, &draws->roles.lp, has_only_lp(draws), scope);
    needs.unchecked = needs.columns.count;
    if (vr_check_memory(scope) != 0 ||
        vr_frame_fit(&tails->frame, tails->draws, NULL, dim <= MOST_WHITENED, scope) != 0 ||
        vr_rows_start(&rows, draws, &needs, vr_min(vr_block_rows(3 * dim), 1000), scope) != 0)
        return -1;
    for (size_t t = 0; t < tails->count; t++)
        tails->items[t].heap = room + t * tails->kept;
    for (size_t first = 0; first < total; first += rows.count) {
        if (vr_rows_load(&rows, first, total, scope) != 0)
            return -1;
        offer_block(tails, &rows);
    }
    for (size_t t = 0; t < tails->count; t++)
        qsort(tails->items[t].heap, tails->kept, sizeof *room, by_falling_distance);
    return 0;
}

static double hill_index(const struct outlier *outliers, size_t count)
{
    double sum = 0;

    for (size_t i = 0; i + 1 < count; i++)
        sum += log(outliers[i].distance / outliers[count - 1].distance);
    return sum > 0 && isfinite(sum) ? (double)(count - 1) / sum : INFINITY;
}

/* The index, plus `caution` of its standard errors. */
static double stein_index(const struct outlier *outliers, size_t count, double caution)
{
    double mean = 0, variance = 0;

    for (size_t i = 0; i < count; i++)
        mean += outliers[i].pull / (double)count;
    for (size_t i = 0; i < count; i++)
        variance += pow(outliers[i].pull - mean, 2) / (double)count;
    return mean + caution * sqrt(variance / OUTER_DRAWS);
}

/* The slope of lp__ against the log of the distance is the mean of z.g. */
static double slope_index(const struct outlier *outliers, size_t count, size_t dim)
{
    double centre = 0, squares = 0, products = 0;

    for (size_t i = 0; i < count; i++)
        centre += log(outliers[i].distance) / (double)count;
    for (size_t i = 0; i < count; i++) {
        double offset = log(outliers[i].distance) - centre;

        squares += offset * offset;
        products += offset * (outliers[i].pull - outliers[0].pull);
    }
    return -products / squares - (double)dim;
}

/*
 * The identity omits what flows through a wall, so beside one it only bounds the index from below.
 * A single coordinate's pull is noisy, and there are many ends for chance to pick from.
 */
static double index_of(const struct tails *tails, size_t tail, bool walled)
{
    const struct outlier *outliers = tails->items[tail].heap;
    double hill = hill_index(outliers, tails->kept);
    double stein = NAN;

    if (tails->draws->roles.grad != NULL)
        stein = stein_index(outliers, tails->outer, tail > 0 ? 1 : 0);
    else if (tail == 0 && has_only_lp(tails->draws))
        stein = slope_index(outliers, tails->outer, tails->frame.dim);
    /* No density has an index of 0 or less, so lp__ is then that of something else. */
    if (!isfinite(stein) || (has_only_lp(tails->draws) && stein <= 0))
        return hill;
    return walled ? fmax(hill, stein) : stein;
}

static int judge_tails(const struct tails *tails, struct vr_scope *scope)
{
    struct vr_support support;
    bool any_wall = false;

    if (vr_support_find(tails->draws, NULL, &support, scope) != 0)
        return -1;
    for (size_t t = 1; t <= 2 * tails->frame.dim; t++) {
        size_t j = (t - 1) / 2;
        struct vr_bound bound = vr_bound_nearby(support.bounds[j], &tails->draws->state_survey[j]);
        bool walled = isfinite(t % 2 == 1 ? bound.lower : bound.upper);

        if (t < tails->count)
            tails->items[t].unseen = WEIGHT_OF_AN_END * vr_unseen_error(index_of(tails, t, walled));
        any_wall |= walled;
    }
    tails->items[0].unseen = vr_unseen_error(index_of(tails, 0, any_wall));
    return 0;
}

/* Long runs are read a row at a time, and others whole, which is then the cheaper. */
static int weigh_ends(const struct tails *tails, size_t integrand, double *unseen,
                      struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_draws *draws = tails->draws;
    const struct vr_survey *survey = &draws->integrand_survey[integrand];
    size_t column = draws->integrands.items[integrand].column, rows = draws->table->rows;
    bool whole = rows < 100 * tails->count * tails->outer && rows < 100000;
    const double *values = whole ? vr_table_load(draws->table, column, &local) : NULL;

    for (size_t t = 1; vr_check_memory(scope) == 0 && t < tails->count; t++) {
        const struct tail *tail = &tails->items[t];
        double share = 0;

        for (size_t i = 0; tail->unseen > *unseen && i < tails->outer; i++) {
            double value = values != NULL ? values[tail->heap[i].row] : 0;

            if (values == NULL &&
                vr_table_read(draws->table, column, tail->heap[i].row, 1, &value, scope) != 0)
                return -1;
            share += pow((value - survey->mean) / survey->sd, 2) * (double)tails->thinning /
                     (double)rows;
        }
        *unseen = fmax(*unseen, tail->unseen * sqrt(fmin(share, 1)));
    }
    return vr_check_memory(scope);
}

int vr_survey_tails(struct vr_draws *draws)
{
    VR_LOCAL(local, draws->scope);
    size_t dim = draws->roles.state.count, widest = draws->table->rows / 8;
    size_t outer = vr_min(vr_max((size_t)(OUTER_DRAWS * draws->time), FEWEST_ROWS), widest);
    struct tails tails = {.draws = draws, .count = dim > MOST_IN_RADIUS ? 1 + 2 * dim : 1};

    if (outer < 2 || dim == 0 || vr_meta_get(&draws->checked, "tails") != NULL)
        return 0;
    vr_meta_set(&draws->checked, "tails", "");
    tails.thinning = vr_divide_up(outer, MOST_ROWS);
    tails.outer = outer / tails.thinning;
    tails.kept = vr_min(HILL_MULTIPLE * outer, widest) / tails.thinning;
    if (gather(&tails, &local) != 0 || judge_tails(&tails, &local) != 0)
        return -1;
    for (size_t i = 0; i < draws->integrands.count; i++) {
        double *unseen = &draws->integrand_survey[i].unseen;

        *unseen = tails.items[0].unseen;
        if (vr_is_adjustable(draws, i) && weigh_ends(&tails, i, unseen, &local) != 0)
            return -1;
    }
    return 0;
}
