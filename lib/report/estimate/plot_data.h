/* What the plots of one integrand need, in a size that does not grow with the rows. */
#ifndef VR_REPORT_ESTIMATE_PLOT_DATA_H
#define VR_REPORT_ESTIMATE_PLOT_DATA_H

#include "stats/order.h"
#include "stats/series.h"

enum {
    VR_MOST_PLOTTED = 500,
    VR_MOST_CURVES = 2000,
    VR_CURVE_LEVELS = 41,
    VR_PLOT_BINS = 120,
    VR_PLOT_LAGS = 41,
    VR_PLOT_JOINS = 19, /* between chains; more would hide the trace */
};

/* One series, with its chains laid end to end and cut into bins. */
struct vr_outline {
    double least[VR_PLOT_BINS], mean[VR_PLOT_BINS], greatest[VR_PLOT_BINS];
    double running[VR_PLOT_BINS]; /* the mean of all the draws up to the end of each bin */
    double correlation[VR_PLOT_LAGS];
};

/* It starts zeroed, and has no bins if the series could not be drawn. */
struct vr_plot_data {
    size_t bins, lags, joins;
    double ends[VR_PLOT_BINS], lag[VR_PLOT_LAGS], join[VR_PLOT_JOINS]; /* in draws */
    struct vr_outline plain, adjusted;
    bool has_adjusted;
};

/* `weights` may be NULL. `work` holds series->count values. */
void vr_plot_data_start(struct vr_plot_data *data, const struct vr_series *plain, double ess,
                        const double *weights, double *work);
void vr_plot_data_add_adjusted(struct vr_plot_data *data, const struct vr_series *adjusted,
                               const double *weights, double *work);

/* The distribution function of the plain draws, with both ends of each jump. It starts zeroed. */
struct vr_distribution_curve {
    size_t count;
    double x[2 * VR_CURVE_LEVELS], share[2 * VR_CURVE_LEVELS];
};

void vr_distribution_curve_trace(struct vr_distribution_curve *curve, const struct vr_order *order,
                                 const double *weights);

#endif
