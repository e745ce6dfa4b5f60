#include "report/estimate/plot_data.h"

#include "stats/linalg.h"

static void outline_bins(const struct vr_plot_data *data, const double *values,
                         const double *weights, double centre, struct vr_outline *outline)
{
    double total = 0, total_weight = 0;

    for (size_t b = 0, first = 0, end; b < data->bins; b++, first = end) {
        double least = INFINITY, greatest = -INFINITY;

        end = (size_t)data->ends[b];
        for (size_t i = first; i < end; i++) {
            double weight = weights != NULL ? weights[i] : 1;

            least = values[i] < least ? values[i] : least;
            greatest = values[i] > greatest ? values[i] : greatest;
            total += weight * (values[i] - centre);
            total_weight += weight;
        }
        outline->least[b] = least;
        outline->greatest[b] = greatest;
        outline->mean[b] = vr_mean(values + first, NULL, end - first);
        outline->running[b] = centre + total / total_weight;
    }
}

static double lagged_product(const struct vr_series *series, const double *centred, size_t lag)
{
    double sum = 0;

    for (size_t c = 0; c < series->chains; centred += series->lengths[c++])
        if (lag < series->lengths[c])
            sum += vr_dot(series->lengths[c] - lag, centred, centred + lag);
    return sum;
}

/* Correlations are about the mean of all the chains, so chains that disagree keep them high. */
static void outline_series(const struct vr_plot_data *data, const struct vr_series *series,
                           const double *weights, double *work, struct vr_outline *outline)
{
    double centre = vr_mean(series->values, NULL, series->count);

    outline_bins(data, series->values, weights, centre, outline);
    for (size_t i = 0; i < series->count; i++)
        work[i] = series->values[i] - centre;

    double squares = lagged_product(series, work, 0);
    for (size_t k = 0; k < data->lags; k++)
        outline->correlation[k] = lagged_product(series, work, (size_t)data->lag[k]) / squares;
}

void vr_plot_data_start(struct vr_plot_data *data, const struct vr_series *plain, double ess,
                        const double *weights, double *work)
{
    size_t count = plain->count, longest = 0;

    if (isnan(ess))
        return;
    for (size_t c = 0, first = 0; c < plain->chains; first += plain->lengths[c++]) {
        longest = vr_max(longest, plain->lengths[c]);
        if (c > 0 && plain->chains <= VR_PLOT_JOINS + 1)
            data->join[data->joins++] = (double)first;
    }
    data->bins = vr_min(VR_PLOT_BINS, count);
    for (size_t b = 0; b < data->bins; b++)
        data->ends[b] = floor((double)((b + 1) * count) / (double)data->bins);

    /* Three autocorrelation times show the whole decay. */
    size_t last_lag = vr_min(vr_max(20, (size_t)(3 * (double)count / ess)), longest / 2);
    for (size_t lag = 0; lag <= last_lag; lag += vr_divide_up(last_lag, VR_PLOT_LAGS - 1))
        data->lag[data->lags++] = (double)lag;
    outline_series(data, plain, weights, work, &data->plain);
}

void vr_plot_data_add_adjusted(struct vr_plot_data *data, const struct vr_series *adjusted,
                               const double *weights, double *work)
{
    data->has_adjusted = data->bins > 0 && data->ends[data->bins - 1] == (double)adjusted->count;
    if (data->has_adjusted)
        outline_series(data, adjusted, weights, work, &data->adjusted);
}

static void add_point(struct vr_distribution_curve *curve, double x, double share)
{
    curve->x[curve->count] = x;
    curve->share[curve->count++] = share;
}

/* The levels crowd towards the ends, where the curve bends, and stop short of the last draws. */
static double level_at(size_t k)
{
    return (1 - cos(M_PI * ((double)k + 1) / (VR_CURVE_LEVELS + 1))) / 2;
}

void vr_distribution_curve_trace(struct vr_distribution_curve *curve, const struct vr_order *order,
                                 const double *weights)
{
    const double visible_jump = 0.005;
    double total = weights != NULL ? vr_sum(order->count, weights) : (double)order->count;
    double share = 0;

    for (size_t rank = 0, k = 0; rank < order->count && k < VR_CURVE_LEVELS;) {
        double x = vr_value_of(order, rank), before = share;

        for (; rank < order->count && vr_value_of(order, rank) == x; rank++)
            share += (weights != NULL ? weights[vr_place_of(order, rank)] : 1) / total;
        if (share < level_at(k))
            continue;
        if (share - before > visible_jump)
            add_point(curve, x, before);
        add_point(curve, x, share);
        while (k < VR_CURVE_LEVELS && level_at(k) <= share)
            k++;
    }
}
