#include "report/format/html/distribution.h"

#include <gsl/gsl_cdf.h>

#include "report/estimate/plot_data.h"
#include "report/format/html/plot.h"
#include "report/text/rounding.h"

enum { MOST_LABELS = 7 };

/* How far the controls moved the quantile at `share`: a line between the nearest, 0 at the ends. */
static double shift_at(const struct vr_numbers *probabilities, const struct vr_estimate *quantiles,
                       double share)
{
    double low = 0, low_shift = 0;

    for (size_t k = 0; k < probabilities->count; k++) {
        double high = probabilities->values[k], shift = quantiles[k].estimate - quantiles[k].plain;

        if (share <= high)
            return low_shift + (shift - low_shift) * (share - low) / (high - low);
        low = high;
        low_shift = shift;
    }
    return low_shift * (1 - share) / (1 - low);
}

static void draw_function(const struct vr_numbers *probabilities,
                          const struct vr_estimate *estimate, const char *name,
                          struct vr_text *text)
{
    const struct vr_distribution_curve *curve = estimate->curve;
    const struct vr_estimate *quantiles = estimate->statistics + 1;
    struct vr_plot plot = {
        .text = text, .x = {INFINITY, -INFINITY}, .y = {0, 1}, .x_title = "", .x_is_value = true};
    double shifted[VR_LENGTH(curve->x)];
    bool adjusted = false;

    for (size_t k = 0; k < probabilities->count; k++) {
        adjusted |= vr_is_controlled(&quantiles[k]);
        plot.x = vr_range_with(plot.x, &quantiles[k].estimate, 1);
    }
    for (size_t i = 0; i < curve->count; i++)
        shifted[i] = fmax(curve->x[i] + shift_at(probabilities, quantiles, curve->share[i]),
                          i > 0 ? shifted[i - 1] : -INFINITY);
    plot.x = vr_range_padded(vr_range_with(plot.x, curve->x, curve->count));
    vr_plot_begin(&plot, "Distribution function", name);
    vr_plot_line(&plot, adjusted ? "plain under" : "plain", curve->x, curve->share, curve->count);
    if (adjusted)
        vr_plot_line(&plot, "adjusted", shifted, curve->share, curve->count);
    for (size_t k = 0; k < probabilities->count; k++)
        vr_plot_dot(&plot, vr_is_controlled(&quantiles[k]) ? "adjusted big" : "plain big",
                    quantiles[k].estimate, probabilities->values[k]);
    vr_plot_end(&plot);
}

static const struct vr_estimate *figure_of(const struct vr_estimate *mean, size_t k)
{
    return k == 0 ? mean : &mean->statistics[k - 1];
}

/* The lower end, the estimate and the upper end, in plain errors from the plain figure. */
static void standardise(const struct vr_estimate *figure, double bar[3])
{
    bar[0] = (figure->lower - figure->plain) / figure->plain_se;
    bar[1] = (figure->estimate - figure->plain) / figure->plain_se;
    bar[2] = (figure->upper - figure->plain) / figure->plain_se;
}

static void draw_bar(const struct vr_plot *plot, const char *style, double x, const double bar[3])
{
    vr_plot_line(plot, style, (const double[]){x, x}, (const double[]){bar[0], bar[2]}, 2);
    vr_plot_dot(plot, style, x, bar[1]);
}

/* The two curves differ by far less than their width, so this shows what the controls did. */
static void draw_errors(const struct vr_estimate *mean, size_t count, double level,
                        const char *name, struct vr_text *text)
{
    VR_LOCAL(local, text->scope);
    double reach = gsl_cdf_ugaussian_Qinv((1 - level) / 2), bar[3];
    struct vr_plot plot = {.text = text, .x = {0, (double)count}, .y = {-reach, reach}};

    for (size_t k = 0; k < count; k++) {
        standardise(figure_of(mean, k), bar);
        plot.y = vr_range_with(plot.y, bar, vr_is_controlled(figure_of(mean, k)) ? 3 : 0);
    }
    vr_plot_begin(&plot, "Monte Carlo intervals, in plain errors", name);
    for (size_t k = 0; k < count; k++) {
        const struct vr_estimate *figure = figure_of(mean, k);
        bool adjusted = vr_is_controlled(figure) && figure->plain_se > 0;
        double x = (double)k + 0.5;

        standardise(figure, bar);
        if (figure->plain_se > 0)
            draw_bar(&plot, "plain", x - 0.1, (const double[]){-reach, 0, reach});
        if (adjusted)
            draw_bar(&plot, "adjusted", x + 0.1, bar);
        if (k % vr_divide_up(count, MOST_LABELS) != 0)
            continue;
        vr_plot_label(&plot, x, 1, k == 0 ? "mean" : figure->name);
        if (adjusted)
            vr_plot_label(&plot, x, 2,
                          figure->exact
                              ? "exact"
                              : vr_format(&local, "×%s", vr_round_rough(figure->vrf, &local)));
    }
    vr_plot_end(&plot);
}

void vr_draw_distribution(const struct vr_report *report, const struct vr_estimate *estimate,
                          const char *name, struct vr_text *text)
{
    size_t count = 2 + report->probabilities.count;
    bool adjusted = false;

    for (size_t k = 0; k < count; k++)
        adjusted |= vr_is_controlled(figure_of(estimate, k));
    draw_function(&report->probabilities, estimate, name, text);
    if (adjusted)
        draw_errors(estimate, count, report->options.level, name, text);
}
