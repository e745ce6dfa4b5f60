#include "stats/spread.h"

#include <gsl/gsl_cdf.h>

/* The chance that a normal lies over one sd below its mean, to the digits that posterior uses. */
static const double ONE_SD = 0.1586553;

/* GSL's search for a beta's quantile is slow with shapes beyond this, and in the end it fails. */
static const double LARGE_SHAPE = 1e4;

/* The delta method, from the mean of the squares. They are standardised, so as not to overflow. */
struct vr_measured vr_measure_sd(const struct vr_series *series, const double *weights, double mean,
                                 double sd, double *work, struct vr_scope *scope)
{
    struct vr_measured result = {.mean = sd, .error = NAN, .ess = NAN};
    struct vr_series squares = *series;

    if (!(sd > 0))
        return result;
    for (size_t i = 0; i < series->count; i++) {
        double deviation = (series->values[i] - mean) / sd;

        work[i] = deviation * deviation;
    }
    squares.values = work;

    double centre = vr_mean(work, weights, series->count);
    result.error = sd / 2 * vr_mean_error(&squares, weights, centre, work, &result.ess, scope);
    return result;
}

/* Where GSL gives none, the expansion of Cornish and Fisher. */
static double beta_quantile(double probability, double a, double b)
{
    double found = fmin(a, b) < LARGE_SHAPE ? gsl_cdf_beta_Pinv(probability, a, b) : NAN;

    if (isfinite(found))
        return found;

    double n = a + b, z = gsl_cdf_ugaussian_Pinv(probability);
    double skewness = 2 * (b - a) * sqrt((n + 1) / (a * b)) / (n + 2);
    double kurtosis = 6 * ((a - b) * (a - b) * (n + 1) / (a * b) - n - 2) / ((n + 2) * (n + 3));
    z += skewness * (z * z - 1) / 6 + kurtosis * z * (z * z - 3) / 24 -
         skewness * skewness * z * (2 * z * z - 5) / 36;
    return (a + z * sqrt(a * b / (n + 1))) / n;
}

/* The draw at which the distribution function reaches `share`, its rank rounded by `outwards`. */
static double draw_at(const struct vr_order *order, const double *weights, double share,
                      double (*outwards)(double))
{
    double count = (double)order->count;

    if (weights != NULL)
        return vr_quantile(order, weights, share);
    return vr_value_of(order, (size_t)fmin(fmax(outwards(share * count), 1), count) - 1);
}

/*
 * The share of the target below the quantile of so many independent draws is a beta. The draws one
 * sd of it to either side are two errors apart (Vehtari and others, 2021, section 4.4).
 */
struct vr_measured vr_measure_quantile(const struct vr_series *series, const struct vr_order *order,
                                       const double *weights, double probability, double *work,
                                       struct vr_scope *scope)
{
    struct vr_measured result = {
        .mean = vr_quantile(order, weights, probability), .error = NAN, .ess = NAN};
    struct vr_series below = *series;

    for (size_t i = 0; i < series->count; i++)
        work[i] = series->values[i] <= result.mean ? 1 : 0;
    below.values = work;
    if (weights != NULL) {
        double share = vr_mean(work, weights, series->count);
        double error = vr_mean_error(&below, weights, share, work, &result.ess, scope);

        result.ess = share * (1 - share) / (error * error);
    } else {
        result.ess = vr_ess(&below, work, scope);
    }
    if (!(result.ess > 0 && isfinite(result.ess)))
        return result;

    double a = result.ess * probability + 1, b = result.ess * (1 - probability) + 1;
    result.error = draw_at(order, weights, beta_quantile(1 - ONE_SD, a, b), ceil) / 2 -
                   draw_at(order, weights, beta_quantile(ONE_SD, a, b), floor) / 2;
    return result;
}

void vr_quantile_interval(const struct vr_order *order, const double *weights, double probability,
                          double ess, double level, double *lower, double *upper)
{
    double a = ess * probability + 1, b = ess * (1 - probability) + 1;

    *lower = draw_at(order, weights, beta_quantile((1 - level) / 2, a, b), ceil);
    *upper = draw_at(order, weights, beta_quantile((1 + level) / 2, a, b), ceil);
}
