#include "stats/order.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "stats/linalg.h"

enum { FEW = 24, AHEAD = 32, DIGIT_BITS = 8, DIGITS = 3, RADIX = 1 << DIGIT_BITS };

static double value_at(const double *values, uint64_t item)
{
    return values[(uint32_t)item];
}

static void insertion_sort(const double *values, uint64_t *items, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        uint64_t item = items[i];
        size_t j = i;

        for (; j > 0 && value_at(values, items[j - 1]) > value_at(values, item); j--)
            items[j] = items[j - 1];
        items[j] = item;
    }
}

static size_t digit_of(uint64_t item, size_t digit)
{
    return item >> (32 + digit * DIGIT_BITS) & (RADIX - 1);
}

/* Give each item a key that rises with its value, and sort by that. False if all are equal. */
static bool sort_roughly(const double *values, uint64_t *items, size_t count, uint64_t *spare)
{
    size_t starts[DIGITS][RADIX] = {{0}};
    double least = INFINITY, greatest = -INFINITY;

    for (size_t i = 0; i < count; i++) {
        double value = value_at(values, items[i]);

        least = value < least ? value : least;
        greatest = value > greatest ? value : greatest;
    }
    if (least == greatest)
        return false;

    /* Halving first keeps the range of huge values finite. */
    double shrink = isinf(greatest - least) ? 0.5 : 1, range = shrink * greatest - shrink * least;
    for (size_t i = 0; i < count; i++) {
        double share = (shrink * value_at(values, items[i]) - shrink * least) / range;

        spare[i] = (uint64_t)(int64_t)(share * ((1 << DIGITS * DIGIT_BITS) - 1)) << 32 |
                   (uint32_t)items[i];
        for (size_t d = 0; d < DIGITS; d++)
            starts[d][digit_of(spare[i], d)]++;
    }
    _Static_assert(DIGITS % 2 == 1, "the last pass must end in items");
    for (size_t d = 0; d < DIGITS; d++) {
        const uint64_t *from = d % 2 == 0 ? spare : items;
        uint64_t *to = d % 2 == 0 ? items : spare;

        for (size_t k = 0, total = 0; k < RADIX; k++) {
            total += starts[d][k];
            starts[d][k] = total - starts[d][k];
        }
        for (size_t i = 0; i < count; i++)
            to[starts[d][digit_of(from[i], d)]++] = from[i];
    }
    return true;
}

/* Each level narrows the range 2^24 times, so the recursion is shallow whatever the values. */
static void sort_items(const double *values, uint64_t *items, size_t count, uint64_t *spare)
{
    if (count <= FEW) {
        insertion_sort(values, items, count);
        return;
    }
    if (!sort_roughly(values, items, count, spare))
        return;
    for (size_t first = 0, end; first < count; first = end) {
        for (end = first + 1; end < count && items[end] >> 32 == items[first] >> 32; end++)
            __builtin_prefetch(&values[(uint32_t)items[vr_min(end + AHEAD, count - 1)]]);
        __builtin_prefetch(&values[(uint32_t)items[vr_min(end + AHEAD, count - 1)]]);
        if (end - first > 1)
            sort_items(values, items + first, end - first, spare);
    }
}

struct vr_order vr_sort(const double *values, size_t count, uint64_t *items, uint64_t *spare)
{
    for (size_t i = 0; i < count; i++)
        items[i] = i;
    sort_items(values, items, count, spare);
    return (struct vr_order){.values = values, .count = count, .items = items};
}

static int compare_doubles(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;

    return (a > b) - (a < b);
}

void vr_sort_in_place(double *values, size_t count)
{
    qsort(values, count, sizeof *values, compare_doubles);
}

static double interpolate(double below, double above, double position)
{
    double share = position - floor(position);

    return above == below ? below : (1 - share) * below + share * above;
}

double vr_quantile_of_sorted(const double *sorted, size_t count, double probability)
{
    double position = probability * (double)(count - 1);

    return interpolate(sorted[(size_t)position], sorted[(size_t)ceil(position)], position);
}

double vr_quantile(const struct vr_order *order, const double *weights, double probability)
{
    if (weights != NULL) {
        double wanted = probability * vr_sum(order->count, weights), reached = 0;
        size_t rank = 0;

        while (rank + 1 < order->count && (reached += weights[vr_place_of(order, rank)]) < wanted)
            rank++;
        return vr_value_of(order, rank);
    }

    double position = probability * (double)(order->count - 1);
    return interpolate(vr_value_of(order, (size_t)position),
                       vr_value_of(order, (size_t)ceil(position)), position);
}

double vr_distribution(const double *values, const double *weights, size_t count, double point)
{
    double below = 0;

    for (size_t i = 0; i < count; i++)
        below += values[i] > point ? 0 : weights != NULL ? weights[i] : 1;
    return below / (weights != NULL ? vr_sum(count, weights) : (double)count);
}
