#include "fit/statistic/marginal.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <math.h>

#include "stats/linalg.h"

enum { FEWEST_NEIGHBOURS = 6, RANKS_COMPARED = 60 };

/* So many draws on the wrong side are seen in the series itself. */
static const double EVIDENT_MISMATCHES = 5;
/* A density this far below that of its neighbourhood is a gap. */
static const double GAP = 2.5;

/* How many values are below the point or, with `inclusive`, not above it. */
static size_t count_below(const struct vr_order *order, double point, bool inclusive)
{
    size_t low = 0, high = order->count;

    while (low < high) {
        size_t middle = low + (high - low) / 2;
        double value = vr_value_of(order, middle);

        if (value < point || (inclusive && value == point))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* A row that repeats the one before, as after a rejected move, is no new visit to its value. */
static bool is_visit(const struct vr_order *order, size_t rank)
{
    size_t place = vr_place_of(order, rank);

    return place == 0 || order->values[place - 1] != order->values[place];
}

/*
 * Rounding ties many values alike; an atom is one that the chain visits far more than the rest.
 * Whole numbers that recur are counts, and no quantile of those lies between them.
 */
static bool is_continuous(const struct vr_order *order, double lowest, double highest,
                          double *grain)
{
    size_t first = count_below(order, lowest, false), end = count_below(order, highest, true);
    size_t distinct = 0, visits = 0, tied = 0, most_tied = 0;
    bool whole = true;

    *grain = INFINITY;
    for (size_t rank = first; rank < end; rank++) {
        double gap =
            rank > first ? vr_value_of(order, rank) - vr_value_of(order, rank - 1) : INFINITY;

        if (gap > 0) {
            *grain = gap < *grain ? gap : *grain;
            whole &= vr_value_of(order, rank) == floor(vr_value_of(order, rank));
            distinct++;
            tied = 0;
        }
        visits += is_visit(order, rank);
        tied += is_visit(order, rank);
        most_tied = vr_max(most_tied, tied);
    }
    return distinct >= FEWEST_NEIGHBOURS && most_tied <= 4 + 5 * visits / distinct &&
           !(whole && 2 * visits > 3 * distinct);
}

/* The proxy, or the variable itself if it has none. */
static const struct vr_order *guide_of(const struct vr_marginal *marginal)
{
    return marginal->proxies.count > 0 ? &marginal->proxies : &marginal->values;
}

/* The value of `to` that has the rank which this point has in `from`. */
static double carry(const struct vr_order *from, const struct vr_order *to, double point)
{
    size_t rank = vr_min(vr_max(count_below(from, point, true), 1), from->count - 1);
    double below = vr_value_of(from, rank - 1), gap = vr_value_of(from, rank) - below;
    double start = vr_value_of(to, rank - 1);
    /* A draw at the point is below it, and must not be left to rounding. */
    double share = gap > 0 ? fmax((point - below) / gap, 1e-6) : 0;

    return start + share * (vr_value_of(to, rank) - start);
}

double vr_knot_for(const struct vr_marginal *marginal, double point)
{
    return carry(&marginal->values, guide_of(marginal), point);
}

double vr_point_for(const struct vr_marginal *marginal, double knot)
{
    return carry(guide_of(marginal), &marginal->values, knot);
}

static double knot_at(const struct vr_marginal *marginal, double score)
{
    return vr_quantile(guide_of(marginal), marginal->weights, gsl_cdf_ugaussian_P(score));
}

/* Against normal scores most quantile functions are nearly straight, so the window can be wide. */
bool vr_find_neighbours(const struct vr_marginal *marginal, double probability,
                        struct vr_neighbours *neighbours)
{
    double score = gsl_cdf_ugaussian_Pinv(probability), height = gsl_ran_ugaussian_pdf(score);
    double reach = fmin(0.6, 2 * pow(marginal->ess, -0.2));
    double near = fmin(reach, 2 * sqrt(probability * (1 - probability) / marginal->ess) / height);

    neighbours->lowest = knot_at(marginal, score - reach);
    neighbours->middle = knot_at(marginal, score);
    neighbours->highest = knot_at(marginal, score + reach);

    double below = neighbours->middle - neighbours->lowest;
    double above = neighbours->highest - neighbours->middle;
    double wide = (below + above) / (2 * reach * height);
    double local =
        (knot_at(marginal, score + near) - knot_at(marginal, score - near)) / (2 * near * height);
    double first = vr_point_for(marginal, neighbours->lowest);
    double last = vr_point_for(marginal, neighbours->highest);

    /* The wide window would fill in a valley, which the narrow one shows despite its noise. */
    neighbours->slope = fmax(wide, local * (1 - 1 / sqrt(2 * near * height * marginal->ess)));
    neighbours->scale = (last - first) / (below + above);
    return local < GAP * wide && fmax(below, above) < GAP * GAP * fmin(below, above) &&
           is_continuous(&marginal->values, first, last, &neighbours->grain);
}

/*
 * A proxy tells where a change in probability leads even between two draws. But its ranks take no
 * heed of weights, so weighted draws are asked themselves, where the change passes a few.
 */
double vr_farthest_move(const struct vr_marginal *marginal, double knot, double slope,
                        double change)
{
    const struct vr_order *values = &marginal->values;
    double point = vr_point_for(marginal, knot);

    if (marginal->proxies.count > 0 &&
        (marginal->weights == NULL || change * (double)values->count < 2))
        return fmax(point - vr_point_for(marginal, knot - slope * change),
                    vr_point_for(marginal, knot + slope * change) - point);

    double share = vr_distribution(values->values, marginal->weights, values->count, point);
    return fmax(point - vr_quantile(values, marginal->weights, fmax(share - change, 0)),
                vr_quantile(values, marginal->weights, fmin(share + change, 1)) - point);
}

/* The chords on either side, of the same width, show how much the line between them may bend. */
double vr_interpolation_error(const struct vr_marginal *marginal, double knot)
{
    const struct vr_order *guide = guide_of(marginal), *values = &marginal->values;
    size_t rank = vr_min(vr_max(count_below(guide, knot, true), 1), guide->count - 1);
    double left = vr_value_of(guide, rank - 1), right = vr_value_of(guide, rank);
    double low = vr_value_of(values, rank - 1), high = vr_value_of(values, rank);
    double width = right - left, share = (knot - left) / width, rise = high - low;
    double bend = fmax(fabs(low - vr_point_for(marginal, left - width) - rise),
                       fabs(vr_point_for(marginal, right + width) - high - rise));

    return fmin(bend * share * (1 - share), rise / 2);
}

double vr_reach_for(const struct vr_marginal *marginal, double knot)
{
    const struct vr_order *proxies = &marginal->proxies;
    size_t below = count_below(proxies, knot, true), above = proxies->count - below;

    if (proxies->count == 0)
        return 1;

    double half = vr_value_of(proxies, below < above ? below / 2 : proxies->count - 1 - above / 2);
    return half != knot ? 2 * (knot - half) : 1;
}

/* A draw that moves k places crosses k points, so the mean move is the count at any one of them. */
double vr_mismatch_error(const struct vr_marginal *marginal, double point)
{
    const struct vr_order *values = &marginal->values, *proxies = &marginal->proxies;
    size_t middle = count_below(values, point, true);
    size_t first = middle - vr_min(middle, RANKS_COMPARED);
    size_t end = vr_min(middle + RANKS_COMPARED, values->count);
    double moves = 0, visits = 0, weight = 0, count = (double)(end - first);

    for (size_t rank = first; proxies->count > 0 && rank < end; rank++) {
        double proxy = proxies->values[vr_place_of(values, rank)];

        moves += fabs((double)count_below(proxies, proxy, false) -
                      (double)count_below(values, vr_value_of(values, rank), false));
        visits += is_visit(values, rank);
        weight += marginal->weights != NULL ? marginal->weights[vr_place_of(values, rank)] : 1;
    }

    double stay = count / fmax(visits, 1);
    double total = marginal->weights != NULL ? vr_sum(values->count, marginal->weights)
                                             : (double)values->count;
    return sqrt(fmin(moves / count, EVIDENT_MISMATCHES * stay) * stay) * weight / count / total;
}
