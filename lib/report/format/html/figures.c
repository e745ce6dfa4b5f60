#include "report/format/html/figures.h"

#include <gsl/gsl_cdf.h>

#include "io/stream/adjusted.h"
#include "report/estimate/plot_data.h"
#include "report/format/html/plot.h"

enum { MOST_OUTLIERS = 20 /* on each side of a box */ };

static const struct vr_range NOTHING = {INFINITY, -INFINITY};

/* A running mean, within the interval that so many draws would have had. */
struct funnel {
    const char *style;
    const double *mean;
    double low[VR_PLOT_BINS], high[VR_PLOT_BINS];
};

static struct funnel make_funnel(const struct vr_plot_data *data, const char *style,
                                 const double *mean, double final_reach)
{
    struct funnel funnel = {.style = style, .mean = mean};

    for (size_t b = 0; b < data->bins; b++) {
        double reach = final_reach * sqrt(data->ends[data->bins - 1] / data->ends[b]);

        funnel.low[b] = mean[b] - reach;
        funnel.high[b] = mean[b] + reach;
    }
    return funnel;
}

static struct vr_plot plot_over_draws(const struct vr_plot_data *data, struct vr_text *text)
{
    return (struct vr_plot){
        .text = text, .x = {0, data->ends[data->bins - 1]}, .y = NOTHING, .x_title = "draws"};
}

static void draw_joins(const struct vr_plot *plot, const struct vr_plot_data *data)
{
    for (size_t j = 0; j < data->joins; j++)
        vr_plot_line(plot, "join", (const double[]){data->join[j], data->join[j]},
                     (const double[]){plot->y.low, plot->y.high}, 2);
}

static void draw_funnels(const struct vr_plot_data *data, const struct funnel *funnels,
                         size_t count, const char *title, const char *name, struct vr_text *text)
{
    struct vr_plot plot = plot_over_draws(data, text);
    /* The first tenth is so wide that it would flatten the rest. */
    size_t skipped = data->bins / 10, rest = data->bins - skipped;

    for (size_t i = 0; i < count; i++) {
        plot.y = vr_range_with(plot.y, funnels[i].mean + skipped, rest);
        plot.y = vr_range_with(plot.y, funnels[i].low + skipped, rest);
        plot.y = vr_range_with(plot.y, funnels[i].high + skipped, rest);
    }
    vr_plot_begin(&plot, title, name);
    draw_joins(&plot, data);
    for (size_t i = 0; i < count; i++) {
        const struct funnel *funnel = &funnels[i];

        vr_plot_band(&plot, funnel->style, data->ends, funnel->low, funnel->high, data->bins);
        vr_plot_line(&plot, funnel->style, data->ends, funnel->mean, data->bins);
    }
    vr_plot_end(&plot);
}

static void draw_running_means(const struct vr_estimate *estimate, double level, const char *name,
                               struct vr_text *text)
{
    const struct vr_plot_data *data = estimate->plot_data;
    double reach = estimate->upper - estimate->estimate;
    double plain_reach =
        data->has_adjusted ? gsl_cdf_ugaussian_Qinv((1 - level) / 2) * estimate->plain_se : reach;
    const struct funnel funnels[] = {
        make_funnel(data, "plain", data->plain.running, plain_reach),
        make_funnel(data, "adjusted", data->adjusted.running, reach),
    };

    draw_funnels(data, funnels, data->has_adjusted ? 2 : 1, "Running mean", name, text);
    if (data->has_adjusted && !estimate->exact)
        draw_funnels(data, &funnels[1], 1, "Adjusted mean, magnified", name, text);
}

static void draw_trace(const struct vr_plot_data *data, const char *name, struct vr_text *text)
{
    const struct vr_outline *outlines[] = {&data->plain, &data->adjusted};
    const char *styles[] = {"plain", "adjusted"};
    size_t count = data->has_adjusted ? 2 : 1;
    struct vr_plot plot = plot_over_draws(data, text);

    for (size_t i = 0; i < count; i++) {
        plot.y = vr_range_with(plot.y, outlines[i]->least, data->bins);
        plot.y = vr_range_with(plot.y, outlines[i]->greatest, data->bins);
    }
    vr_plot_begin(&plot, "Trace", name);
    draw_joins(&plot, data);
    for (size_t i = 0; i < count; i++) {
        vr_plot_band(&plot, styles[i], data->ends, outlines[i]->least, outlines[i]->greatest,
                     data->bins);
        vr_plot_line(&plot, styles[i], data->ends, outlines[i]->mean, data->bins);
    }
    vr_plot_end(&plot);
}

static void draw_correlations(const struct vr_estimate *estimate, const char *name,
                              struct vr_text *text)
{
    const struct vr_plot_data *data = estimate->plot_data;
    bool both = data->has_adjusted && !estimate->exact;
    struct vr_plot plot = {
        .text = text, .x = {0, data->lag[data->lags - 1]}, .y = {0, 1}, .x_title = "lag"};

    plot.y = vr_range_with(plot.y, data->plain.correlation, data->lags);
    plot.y = vr_range_with(plot.y, data->adjusted.correlation, both ? data->lags : 0);
    vr_plot_begin(&plot, "Autocorrelation", name);
    vr_plot_line(&plot, "plain", data->lag, data->plain.correlation, data->lags);
    if (both)
        vr_plot_line(&plot, "adjusted", data->lag, data->adjusted.correlation, data->lags);
    vr_plot_end(&plot);
}

void vr_draw_chain(const struct vr_estimate *estimate, double level, const char *name,
                   struct vr_text *text)
{
    draw_running_means(estimate, level, name, text);
    draw_trace(estimate->plot_data, name, text);
    draw_correlations(estimate, name, text);
}

/* The finite estimates of one kind, in order. */
struct box {
    const char *style;
    double *values;
    size_t count;
};

/* Tukey's: the whiskers reach the last values within 1.5 times the height of the box. */
static void draw_box(const struct vr_plot *plot, const struct box *box, double x)
{
    const double *values = box->values, sides[] = {x - 0.25, x + 0.25}, middle[] = {x, x};
    double lower = vr_quantile_of_sorted(values, box->count, 0.25),
           median = vr_quantile_of_sorted(values, box->count, 0.5),
           upper = vr_quantile_of_sorted(values, box->count, 0.75), fence = 1.5 * (upper - lower);
    size_t first = 0, last = box->count - 1;

    for (; first < last && values[first] < lower - fence; first++)
        if (first < MOST_OUTLIERS)
            vr_plot_dot(plot, box->style, x, values[first]);
    for (; last > first && values[last] > upper + fence; last--)
        if (box->count - last <= MOST_OUTLIERS)
            vr_plot_dot(plot, box->style, x, values[last]);
    vr_plot_band(plot, box->style, sides, (const double[]){lower, lower},
                 (const double[]){upper, upper}, 2);
    vr_plot_line(plot, box->style, sides, (const double[]){median, median}, 2);
    vr_plot_line(plot, box->style, middle, (const double[]){values[first], lower}, 2);
    vr_plot_line(plot, box->style, middle, (const double[]){upper, values[last]}, 2);
    vr_plot_label(plot, x, 1, box->style);
}

static void draw_boxes(const struct box *boxes, size_t count, const char *title, const char *name,
                       struct vr_text *text)
{
    struct vr_plot plot = {.text = text, .x = {0, (double)count}, .y = NOTHING};

    for (size_t i = 0; i < count; i++)
        plot.y = vr_range_with(plot.y, boxes[i].values, boxes[i].count);
    vr_plot_begin(&plot, title, name);
    for (size_t i = 0; i < count; i++)
        draw_box(&plot, &boxes[i], (double)i + 0.5);
    vr_plot_end(&plot);
}

void vr_draw_replicates(const struct vr_estimate *estimates, size_t count, const char *name,
                        struct vr_text *text)
{
    VR_LOCAL(local, text->scope);
    struct box boxes[] = {{.style = "plain", .values = VR_NEW(&local, double, count)},
                          {.style = "adjusted", .values = VR_NEW(&local, double, count)}};
    bool adjusted = false, exact = true;

    for (size_t c = 0; vr_check_memory(&local) == 0 && c < count; c++) {
        const struct vr_estimate *estimate = &estimates[c];

        if (!isfinite(estimate->plain) || !isfinite(estimate->estimate))
            continue;
        boxes[0].values[boxes[0].count++] = estimate->plain;
        boxes[1].values[boxes[1].count++] = estimate->estimate;
        adjusted |= vr_is_controlled(estimate);
        exact &= estimate->exact;
    }
    if (boxes[0].count == 0)
        return;
    for (size_t i = 0; i < VR_LENGTH(boxes); i++)
        vr_sort_in_place(boxes[i].values, boxes[i].count);
    draw_boxes(boxes, adjusted ? 2 : 1, "Estimates of the chains", name, text);
    if (adjusted && !exact)
        draw_boxes(&boxes[1], 1, "Adjusted estimates, magnified", name, text);
}
