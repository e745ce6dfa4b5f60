#include "stats/series.h"

#include <float.h>
#include <gsl/gsl_fft_halfcomplex.h>
#include <gsl/gsl_fft_real.h>
#include <math.h>
#include <string.h>

#include "stats/linalg.h"

enum { IN_CACHE = 2000, FIRST_LAGS = 8, MOST_DIRECT_LAGS = 1024 };

double vr_mean(const double *values, const double *weights, size_t count)
{
    double total = weights != NULL ? vr_sum(count, weights) : (double)count;
    double rough =
        (weights != NULL ? vr_dot(count, values, weights) : vr_sum(count, values)) / total;
    double lanes[4] = {0};

    /* A second pass recovers what rounding took from the first. */
    for (size_t i = 0; i < count; i++)
        lanes[i % 4] += (weights != NULL ? weights[i] : 1) * (values[i] - rough);
    return isfinite(rough) ? rough + vr_sum(4, lanes) / total : rough;
}

static double sum_of_squares(const double *values, const double *weights, size_t count, double mean)
{
    double deviations[IN_CACHE], weighted[IN_CACHE], squares = 0;

    for (size_t first = 0; first < count; first += IN_CACHE) {
        size_t rows = vr_min(IN_CACHE, count - first);

        for (size_t r = 0; r < rows; r++)
            deviations[r] = values[first + r] - mean;
        if (weights != NULL)
            vr_multiply_each(rows, deviations, weights + first, weighted);
        squares += vr_dot(rows, deviations, weights != NULL ? weighted : deviations);
    }
    return squares;
}

double vr_variance(const double *values, const double *weights, size_t count, double mean)
{
    double average_weight = weights != NULL ? vr_sum(count, weights) / (double)count : 1;

    if (count < 2)
        return NAN;
    return sum_of_squares(values, weights, count, mean) / average_weight / (double)(count - 1);
}

bool vr_is_constant(const double *values, size_t count)
{
    for (size_t i = 1; i < count; i++)
        if (fabs(values[i] - values[0]) > 2 * DBL_EPSILON * fabs(values[0]))
            return false;
    return true;
}

/* The moments of the half chains. An odd middle draw is left out, as is a half of one draw. */
struct halves {
    double count, draws, within, between, lag_zero;
    size_t longest;
};

static size_t half_length(size_t length)
{
    return length >= 4 ? length / 2 : 0;
}

/* With `centred` not NULL, also write each half less its own mean there. */
static struct halves measure_halves(const struct vr_series *series, double *centred)
{
    struct halves halves = {0};
    double squares = 0, grand_mean = 0, spread = 0;

    for (size_t c = 0, first = 0; c < series->chains; first += series->lengths[c++]) {
        size_t rows = half_length(series->lengths[c]);

        for (size_t h = 0; h < 2 && rows > 0; h++) {
            size_t start = first + h * (series->lengths[c] - rows);
            const double *values = series->values + start;
            double mean = vr_sum(rows, values) / (double)rows, step = mean - grand_mean;

            squares += sum_of_squares(values, NULL, rows, mean);
            for (size_t r = 0; centred != NULL && r < rows; r++)
                centred[start + r] = values[r] - mean;
            halves.count++;
            halves.draws += (double)rows;
            grand_mean += step * (double)rows / halves.draws;
            spread += (double)rows * step * (mean - grand_mean);
        }
        halves.longest = vr_max(halves.longest, rows);
    }
    halves.lag_zero = squares / halves.draws;
    halves.within = squares / (halves.draws - halves.count);
    halves.between = spread / halves.draws * halves.count / (halves.count - 1);
    return halves;
}

double vr_rhat(const struct vr_series *series)
{
    struct halves halves = measure_halves(series, NULL);

    return sqrt((halves.between + halves.lag_zero) / halves.within);
}

/* Sums of products at each lag, worked out only as far as they are asked for. */
struct products {
    const struct vr_series *series;
    const double *centred;
    double *sums;
    size_t known, longest;
    struct vr_scope *scope;
};

static void add_directly(const double *values, size_t rows, size_t from, size_t to, double *sums)
{
    for (size_t first = 0; first < rows; first += IN_CACHE)
        for (size_t lag = from; lag < to && first + lag < rows; lag++)
            sums[lag] +=
                vr_dot(vr_min(IN_CACHE, rows - first - lag), values + first, values + first + lag);
}

static int add_by_fft(const double *values, size_t rows, size_t from, double *sums,
                      struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t size = 2;

    while (size < 2 * rows)
        size *= 2;
    double *padded = VR_NEW(&local, double, size);
    if (padded == NULL)
        return -1;
    memcpy(padded, values, rows * sizeof *values);
    gsl_fft_real_radix2_transform(padded, 1, size);
    for (size_t k = 0; k <= size / 2; k++) {
        padded[k] *= padded[k];
        if (k > 0 && k < size / 2) {
            padded[k] += padded[size - k] * padded[size - k];
            padded[size - k] = 0;
        }
    }
    gsl_fft_halfcomplex_radix2_inverse(padded, 1, size);
    for (size_t lag = from; lag < rows; lag++)
        sums[lag] += padded[lag];
    return 0;
}

static double product_at(struct products *products, size_t lag)
{
    const struct vr_series *series = products->series;
    size_t from = products->known, to = from + vr_max(FIRST_LAGS, from / 4);
    bool direct = to <= MOST_DIRECT_LAGS;

    if (lag < from)
        return products->sums[lag];
    to = direct ? to : vr_max(to, products->longest);
    if (VR_RESERVE(products->scope, products->sums, to) != 0)
        return NAN;
    memset(products->sums + from, 0, (to - from) * sizeof(double));
    for (size_t c = 0, first = 0; c < series->chains; first += series->lengths[c++]) {
        size_t rows = half_length(series->lengths[c]);

        for (size_t h = 0; h < 2 && rows > 0; h++) {
            const double *values = products->centred + first + h * (series->lengths[c] - rows);

            if (direct)
                add_directly(values, rows, from, to, products->sums);
            else if (add_by_fft(values, rows, from, products->sums, products->scope) != 0)
                return NAN;
        }
    }
    products->known = to;
    return products->sums[lag];
}

static double correlation(struct products *products, const struct halves *halves, size_t lag)
{
    if (lag == 0)
        return 1;
    return 1 - (halves->within - product_at(products, lag) / halves->draws) /
                   (halves->lag_zero + halves->between);
}

/* Geyer's initial monotone sequence. */
double vr_ess(const struct vr_series *series, double *work, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);

    if (vr_is_constant(series->values, series->count))
        return NAN;

    struct halves halves = measure_halves(series, work);
    struct products products = {
        .series = series, .centred = work, .longest = halves.longest, .scope = &local};
    if (halves.longest < 3 || !(halves.lag_zero + halves.between > 0))
        return NAN;

    double total = 0, least = INFINITY, even, pair;
    size_t lag = 0;
    for (;; lag += 2) {
        even = correlation(&products, &halves, lag);
        pair = even + correlation(&products, &halves, lag + 1);
        if (!(pair > 0) || lag + 5 >= halves.longest)
            break;
        least = fmin(least, pair);
        total += least;
    }
    double time = -1 + 2 * (lag == 0 ? 1 : total) + (even > 0 || pair >= 0 ? even : 0);
    return isnan(pair) ? NAN : halves.draws / fmax(time, 1 / log10(halves.draws));
}

double vr_mean_error(const struct vr_series *series, const double *weights, double mean,
                     double *work, double *ess, struct vr_scope *scope)
{
    struct vr_series influence = *series;
    size_t count = series->count;
    double average_weight = weights != NULL ? vr_sum(count, weights) / (double)count : 1;

    *ess = NAN;
    if (vr_is_constant(series->values, count))
        return NAN;
    for (size_t i = 0; i < count; i++)
        work[i] = (series->values[i] - mean) * (weights != NULL ? weights[i] / average_weight : 1);
    double variance = vr_variance(work, NULL, count, 0);
    influence.values = work;
    *ess = vr_ess(&influence, work, scope);
    return sqrt(variance / *ess);
}
