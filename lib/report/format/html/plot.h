/* Small plots in SVG. A style is a CSS class, which the page defines. */
#ifndef VR_REPORT_FORMAT_HTML_PLOT_H
#define VR_REPORT_FORMAT_HTML_PLOT_H

#include "base/text.h"

struct vr_range {
    double low, high;
};

/* The least range that holds `range` and those of the values that are finite. */
struct vr_range vr_range_with(struct vr_range range, const double *values, size_t count);

/* A little wider, and never so narrow that the labels of an axis would all be alike. */
struct vr_range vr_range_padded(struct vr_range range);

/* How far along the range a value is, from 0 to 1. */
double vr_range_share(struct vr_range range, double value);

enum { VR_MOST_TICKS = 8 };

struct vr_ticks {
    double values[VR_MOST_TICKS];
    const char *labels[VR_MOST_TICKS];
    size_t count, longest; /* of the labels */
};

/* Round values in a range, few enough for their labels to fit side by side in so many letters. */
struct vr_ticks vr_ticks_choose(struct vr_range range, size_t letters, struct vr_scope *scope);

struct vr_plot {
    struct vr_text *text;
    struct vr_range x, y;
    const char *x_title; /* NULL for no x axis */
    bool x_is_value;     /* and not a count */
    double left;         /* set by vr_plot_begin() */
};

/* The title and description are markup. What lies outside the ranges is drawn at their edge. */
void vr_plot_begin(struct vr_plot *plot, const char *title, const char *description);
void vr_plot_end(const struct vr_plot *plot);

/* Points that are not finite are left out. */
void vr_plot_line(const struct vr_plot *plot, const char *style, const double *x, const double *y,
                  size_t count);
void vr_plot_band(const struct vr_plot *plot, const char *style, const double *x, const double *low,
                  const double *high, size_t count);
void vr_plot_dot(const struct vr_plot *plot, const char *style, double x, double y);
/* A word on the first or second line under the x axis. */
void vr_plot_label(const struct vr_plot *plot, double x, int line, const char *label);

#endif
