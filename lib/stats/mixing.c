#include "stats/mixing.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <string.h>

#include "stats/tail.h"

enum {
    BATCHES = 20,
    STEEP_RANKS = 1000,
    CONTINUOUS = 10,   /* distinct values */
    LONG_HALT = 50,    /* rows */
    NEAR_CHAINS = 100, /* how far back a chain's copy is looked for */
};

const struct vr_mixing vr_mixing_unknown = {
    .ess_bulk = NAN,
    .ess_tail = NAN,
    .rhat = NAN,
    .bulk_rhat = NAN,
    .tail_chance = 1,
    .square_tail_chance = 1,
    .stuck_chain = VR_NONE,
    .burning_chain = VR_NONE,
    .repeated_chain = VR_NONE,
};

static double normal_score(double rank, size_t count)
{
    return gsl_cdf_ugaussian_Pinv((rank - 0.375) / ((double)count + 0.25));
}

static size_t split_count(const struct vr_series *series)
{
    size_t count = 0;

    for (size_t c = 0; c < series->chains; c++)
        count += series->lengths[c] / 2 * 2;
    return count;
}

int vr_scores_prepare(struct vr_scores *scores, const struct vr_series *series,
                      struct vr_scope *scope)
{
    size_t count = split_count(series);

    *scores = (struct vr_scores){.values = VR_NEW(scope, double, count), .count = count};
    for (size_t i = 0; scores->values != NULL && i < count / 2; i++) {
        scores->values[i] = normal_score((double)i + 1, count);
        scores->values[count - 1 - i] = -scores->values[i];
    }
    return vr_check_memory(scope);
}

/* Ranks are among the draws of the half chains, so an odd chain's middle draw has none. */
struct ranking {
    const struct vr_order *order;
    const struct vr_scores *scores;
    double *z;
    size_t count, given;
};

static struct ranking start_ranking(const struct vr_series *series, const struct vr_order *order,
                                    const struct vr_scores *scores, double *z)
{
    struct ranking ranking = {
        .order = order, .scores = scores, .z = z, .count = split_count(series)};

    for (size_t i = 0; ranking.count < series->count && i < series->count; i++)
        z[i] = 0;
    for (size_t c = 0, first = 0; c < series->chains; first += series->lengths[c++])
        if (series->lengths[c] % 2 == 1)
            z[first + series->lengths[c] / 2] = NAN;
    return ranking;
}

static bool is_ranked(const struct ranking *ranking, size_t rank)
{
    return ranking->count == ranking->order->count ||
           !isnan(ranking->z[vr_place_of(ranking->order, rank)]);
}

/* Between two whole ranks away from the ends, a cubic through the table is good to 1e-13. */
static double tied_score(const struct ranking *ranking, size_t tied)
{
    size_t middle = ranking->given + tied / 2;
    bool tabled = ranking->scores->count == ranking->count;
    const double *z = ranking->scores->values;

    if (tabled && tied % 2 == 1)
        return z[middle];
    if (tabled && middle > STEEP_RANKS && middle + STEEP_RANKS < ranking->count)
        return (9 * (z[middle - 1] + z[middle]) - (z[middle - 2] + z[middle + 1])) / 16;
    return normal_score((double)ranking->given + ((double)tied + 1) / 2, ranking->count);
}

/* Give the next ranks to two runs of the order, whose draws are all tied. */
static inline void rank_ties(struct ranking *ranking, const size_t from[2], const size_t to[2])
{
    size_t tied = 0;

    for (size_t side = 0; side < 2; side++)
        for (size_t rank = from[side]; rank < to[side]; rank++)
            tied += is_ranked(ranking, rank);
    double score = tied_score(ranking, tied);
    for (size_t side = 0; side < 2; side++)
        for (size_t rank = from[side]; rank < to[side]; rank++)
            if (is_ranked(ranking, rank))
                ranking->z[vr_place_of(ranking->order, rank)] = score;
    ranking->given += tied;
}

/* Returns the number of distinct values. */
static size_t score_values(struct ranking ranking, const double *sorted)
{
    size_t distinct = 0, count = ranking.order->count;

    for (size_t first = 0, end; first < count; first = end, distinct++) {
        for (end = first + 1; end < count && sorted[end] == sorted[first];)
            end++;
        rank_ties(&ranking, (size_t[]){first, 0}, (size_t[]){end, 0});
    }
    return distinct;
}

/* Distances from the median rise outwards from it on both sides, so a merge sorts them. */
static void score_distances(struct ranking ranking, const double *sorted, double median)
{
    size_t count = ranking.order->count;

    for (size_t low = count / 2, high = low; low > 0 || high < count;) {
        double below = low > 0 ? median - sorted[low - 1] : INFINITY;
        double above = high < count ? sorted[high] - median : INFINITY;
        double nearest = below < above ? below : above;
        size_t from[2] = {low - (low > 0 && below == nearest), high};
        size_t to[2] = {low, high + (high < count && above == nearest)};

        while (from[0] > 0 && median - sorted[from[0] - 1] == nearest)
            from[0]--;
        while (to[1] < count && sorted[to[1]] - median == nearest)
            to[1]++;
        rank_ties(&ranking, from, to);
        low = from[0];
        high = to[1];
    }
}

static double indicator_ess(const struct vr_series *series, double threshold, double *work,
                            struct vr_scope *scope)
{
    struct vr_series indicator = *series;

    for (size_t i = 0; i < series->count; i++)
        work[i] = series->values[i] <= threshold ? 1 : 0;
    indicator.values = work;
    return vr_ess(&indicator, work, scope);
}

/*
 * The first draw lies outside the range of the chain's second half, and the mean of the first
 * batch is further from that half's than its own batches make believable. Among many chains,
 * such as an ensemble's walkers, chance goes further.
 */
static bool starts_badly(const double *values, size_t length, size_t chains)
{
    size_t rows = length / BATCHES;
    const double *later = values + length - BATCHES / 2 * rows;
    double means[BATCHES / 2];
    bool above = true, below = true;

    for (size_t i = 0; i < BATCHES / 2 * rows && (above || below); i++) {
        above &= values[0] > later[i];
        below &= values[0] < later[i];
    }
    if (rows < 2 || above == below)
        return false;
    for (size_t b = 0; b < BATCHES / 2; b++)
        means[b] = vr_mean(later + b * rows, NULL, rows);
    double mean = vr_mean(means, NULL, BATCHES / 2);
    double spread = sqrt(vr_variance(means, NULL, BATCHES / 2, mean));
    double limit = 5 * spread * pow(fmax(1, (double)chains / 4), 0.25);
    return spread > 0 && (above ? 1 : -1) * (vr_mean(values, NULL, rows) - mean) > limit;
}

static size_t count_equal(const double *values, size_t count, double value)
{
    size_t equal = 0;

    for (size_t i = 0; i < count; i++)
        equal += values[i] == value;
    return equal;
}

/*
 * The chain never moves, or stands for a quarter of its length at a value that it has nowhere
 * else. A value that comes back, such as the 0 of max(x, 0), is no sign of a halt.
 */
static bool is_stuck(const double *values, size_t length)
{
    if (length >= CONTINUOUS && vr_is_constant(values, length))
        return true;
    for (size_t quarter = 1; quarter < 4; quarter++) {
        size_t first = quarter * length / 4, end = first;

        while (first > 0 && values[first - 1] == values[first])
            first--;
        while (end < length && values[end] == values[first])
            end++;
        if (end - first >= vr_max(LONG_HALT, length / 4) &&
            count_equal(values, length, values[first]) == end - first)
            return true;
    }
    return false;
}

static bool is_repeated(const struct vr_series *series, size_t chain, const double *values)
{
    size_t length = series->lengths[chain];
    const double *earlier = values;

    for (size_t c = chain; c-- > 0 && chain - c <= NEAR_CHAINS;) {
        earlier -= series->lengths[c];
        if (series->lengths[c] == length && memcmp(earlier, values, length * sizeof *values) == 0)
            return !vr_is_constant(values, length);
    }
    return false;
}

static void inspect_chains(const struct vr_series *series, struct vr_mixing *mixing)
{
    for (size_t c = 0, first = 0; c < series->chains; first += series->lengths[c++]) {
        const double *values = series->values + first;

        if (mixing->continuous && is_stuck(values, series->lengths[c]))
            mixing->stuck_chain = vr_min(mixing->stuck_chain, c);
        if (mixing->continuous && is_repeated(series, c, values))
            mixing->repeated_chain = vr_min(mixing->repeated_chain, c);
        if (starts_badly(values, series->lengths[c], series->chains))
            mixing->burning_chain = vr_min(mixing->burning_chain, c);
    }
}

struct vr_mixing vr_measure_mixing(const struct vr_series *series, const struct vr_order *order,
                                   const struct vr_scores *scores, double *sorted, double *work,
                                   struct vr_scope *scope)
{
    struct vr_mixing mixing = vr_mixing_unknown;
    struct vr_series normal = *series;

    normal.values = work;
    for (size_t rank = 0; rank < order->count; rank++)
        sorted[rank] = vr_value_of(order, rank);
    score_distances(start_ranking(series, order, scores, work), sorted,
                    vr_quantile(order, NULL, 0.5));
    double folded_rhat = vr_rhat(&normal);
    mixing.continuous =
        score_values(start_ranking(series, order, scores, work), sorted) >= CONTINUOUS;
    mixing.bulk_rhat = vr_rhat(&normal);
    mixing.rhat = vr_larger(mixing.bulk_rhat, folded_rhat);
    mixing.ess_bulk = vr_ess(&normal, work, scope);

    double lower = indicator_ess(series, vr_quantile(order, NULL, 0.05), work, scope);
    double upper = indicator_ess(series, vr_quantile(order, NULL, 0.95), work, scope);
    mixing.ess_tail = -vr_larger(-lower, -upper);
    mixing.tail_chance = vr_tail_chance(series, sorted, mixing.ess_bulk, work, scope);
    mixing.square_tail_chance = vr_square_tail_chance(series, sorted, mixing.ess_bulk, work, scope);
    inspect_chains(series, &mixing);
    return mixing;
}
