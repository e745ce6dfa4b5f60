#include "report/format/html/plot.h"

#include <math.h>
#include <string.h>

#include "report/text/rounding.h"

/* In the units of the view box, which are about pixels. */
enum { WIDTH = 320, HEIGHT = 180, TOP = 8, BOTTOM = 148, RIGHT = 306, LETTER = 7 };

struct vr_range vr_range_with(struct vr_range range, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (isfinite(values[i]))
            range = (struct vr_range){fmin(range.low, values[i]), fmax(range.high, values[i])};
    return range;
}

struct vr_range vr_range_padded(struct vr_range range)
{
    double pad = fmax(0.04 * (range.high - range.low), 1e-10 * fabs(range.high));

    pad = pad > 0 ? pad : 1;
    return (struct vr_range){range.low - pad, range.high + pad};
}

double vr_range_share(struct vr_range range, double value)
{
    return fmin(1, fmax(0, (value - range.low) / (range.high - range.low)));
}

static double across(const struct vr_plot *plot, double x)
{
    return plot->left + vr_range_share(plot->x, x) * (RIGHT - plot->left);
}

static double down(const struct vr_plot *plot, double y)
{
    return BOTTOM - vr_range_share(plot->y, y) * (BOTTOM - TOP);
}

/* Multiples of 1, 2 or 5 times a power of ten. */
static struct vr_ticks ticks_within(struct vr_range range, size_t steps, struct vr_scope *scope)
{
    double least = (range.high - range.low) / (double)steps, unit = pow(10, floor(log10(least)));
    double step = unit * (least <= unit ? 1 : least <= 2 * unit ? 2 : least <= 5 * unit ? 5 : 10);
    struct vr_ticks ticks = {0};

    for (double first = ceil(range.low / step); ticks.count < VR_MOST_TICKS; ticks.count++) {
        double value = (first + (double)ticks.count) * step + 0.0;

        if (!(value <= range.high))
            break;
        ticks.values[ticks.count] = value;
        ticks.labels[ticks.count] = vr_round_to_error(value, 11 * step, scope);
        ticks.longest = vr_max(ticks.longest, strlen(ticks.labels[ticks.count]));
    }
    return ticks;
}

struct vr_ticks vr_ticks_choose(struct vr_range range, size_t letters, struct vr_scope *scope)
{
    for (size_t steps = 6;; steps--) {
        struct vr_ticks ticks = ticks_within(range, steps, scope);

        if (steps == 3 || ticks.count * (ticks.longest + 1) <= letters)
            return ticks;
    }
}

static void draw_y_axis(struct vr_plot *plot, struct vr_scope *scope)
{
    struct vr_ticks ticks = vr_ticks_choose(plot->y, VR_NONE, scope);

    plot->left = (double)(LETTER * vr_max(ticks.longest, 3) + 6);
    for (size_t i = 0; i < ticks.count; i++) {
        double y = down(plot, ticks.values[i]);

        vr_text_printf(plot->text,
                       "<path class=\"grid\" d=\"M%.0f %.1fH%d\"/>"
                       "<text class=\"y\" x=\"%.0f\" y=\"%.0f\">%s</text>",
                       plot->left, y, RIGHT, plot->left - 4, y + 4, ticks.labels[i]);
    }
}

static const char *abbreviate(double count, struct vr_scope *scope)
{
    return count >= 1e6   ? vr_format(scope, "%gM", count / 1e6)
           : count >= 1e4 ? vr_format(scope, "%gk", count / 1e3)
                          : vr_format(scope, "%g", count);
}

static void draw_x_axis(const struct vr_plot *plot, struct vr_scope *scope)
{
    struct vr_ticks ticks =
        vr_ticks_choose(plot->x, plot->x_is_value ? RIGHT / LETTER : VR_NONE, scope);

    for (size_t i = 0; i < ticks.count; i++)
        vr_plot_label(plot, ticks.values[i], 1,
                      plot->x_is_value ? ticks.labels[i] : abbreviate(ticks.values[i], scope));
    vr_text_printf(plot->text, "<text x=\"%.0f\" y=\"%d\">%s</text>", (plot->left + RIGHT) / 2,
                   HEIGHT - 4, plot->x_title);
}

void vr_plot_begin(struct vr_plot *plot, const char *title, const char *description)
{
    VR_LOCAL(local, plot->text->scope);

    plot->y = vr_range_padded(plot->y);
    vr_text_printf(plot->text,
                   "<figure><figcaption>%s</figcaption>"
                   "<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s: %s\">",
                   title, WIDTH, HEIGHT, title, description);
    draw_y_axis(plot, &local);
    if (plot->x_title != NULL)
        draw_x_axis(plot, &local);
}

void vr_plot_end(const struct vr_plot *plot)
{
    vr_text_printf(plot->text, "<path class=\"axis\" d=\"M%.0f %dV%dH%d\"/></svg></figure>\n",
                   plot->left, TOP, BOTTOM, RIGHT);
}

static void put_point(const struct vr_plot *plot, double x, double y)
{
    if (isfinite(y))
        vr_text_printf(plot->text, " %.1f,%.1f", across(plot, x), down(plot, y));
}

void vr_plot_line(const struct vr_plot *plot, const char *style, const double *x, const double *y,
                  size_t count)
{
    vr_text_printf(plot->text, "<polyline class=\"%s\" points=\"", style);
    for (size_t i = 0; i < count; i++)
        put_point(plot, x[i], y[i]);
    vr_text_put(plot->text, "\"/>");
}

void vr_plot_band(const struct vr_plot *plot, const char *style, const double *x, const double *low,
                  const double *high, size_t count)
{
    vr_text_printf(plot->text, "<polygon class=\"%s\" points=\"", style);
    for (size_t i = 0; i < count; i++)
        put_point(plot, x[i], high[i]);
    for (size_t i = count; i-- > 0;)
        put_point(plot, x[i], low[i]);
    vr_text_put(plot->text, "\"/>");
}

void vr_plot_dot(const struct vr_plot *plot, const char *style, double x, double y)
{
    vr_text_printf(plot->text, "<circle class=\"%s\" cx=\"%.1f\" cy=\"%.1f\" r=\"2\"/>", style,
                   across(plot, x), down(plot, y));
}

void vr_plot_label(const struct vr_plot *plot, double x, int line, const char *label)
{
    vr_text_printf(plot->text, "<text x=\"%.0f\" y=\"%d\">%s</text>", across(plot, x),
                   BOTTOM + 14 * line, label);
}
