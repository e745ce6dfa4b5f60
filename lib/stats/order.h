/* Sorting a series, and the quantiles and distribution function that follow. */
#ifndef VR_STATS_ORDER_H
#define VR_STATS_ORDER_H

#include <stdint.h>

#include "base/scope.h"

/* Finite values, fewer than 2^32 of them, with their places in rising order. */
struct vr_order {
    const double *values;
    size_t count;
    uint64_t *items; /* the low half of each is a place */
};

/* `items` and `spare` hold `count` each. The order keeps `items`; `spare` is free again after. */
struct vr_order vr_sort(const double *values, size_t count, uint64_t *items, uint64_t *spare);

static inline size_t vr_place_of(const struct vr_order *order, size_t rank)
{
    return (uint32_t)order->items[rank];
}

static inline double vr_value_of(const struct vr_order *order, size_t rank)
{
    return order->values[vr_place_of(order, rank)];
}

/* For a few values, none of them NaN. */
void vr_sort_in_place(double *values, size_t count);

/* The type 7 quantile of values that are in order. */
double vr_quantile_of_sorted(const double *sorted, size_t count, double probability);

/*
 * Without weights, type 7 of Hyndman and Fan. With them, the least value at which the distribution
 * function reaches the probability; the weights may be signed.
 */
double vr_quantile(const struct vr_order *order, const double *weights, double probability);

/* The share of the draws, or of their weight, at or below `point`. */
double vr_distribution(const double *values, const double *weights, size_t count, double point);

#endif
