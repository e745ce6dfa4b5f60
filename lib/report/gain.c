#include "report/gain.h"

#include "report/text/phrases.h"
#include "report/text/rounding.h"

/* No plain run could be so many times as long; what is left of the error is rounding in the fit. */
static const double BOUNDLESS_GAIN = 1e15;

static const char *gain_of_means(const struct vr_report *report, struct vr_scope *scope)
{
    size_t total = report->spreads != NULL ? report->spread_count : report->count, count = 0;
    size_t per_integrand = report->spreads != NULL ? report->chains : 1;
    double *factors = VR_NEW(scope, double, total);
    double draws = (double)report->draws / (double)vr_rows_per_integrand(report);
    bool controlled = false, exact = false;

    for (size_t i = 0; factors != NULL && i < total; i++) {
        const struct vr_estimate *estimate = &report->estimates[i * per_integrand];
        double factor = report->spreads != NULL ? report->spreads[i].vrf : estimate->vrf;

        controlled |= vr_is_controlled(estimate);
        exact |= estimate->exact;
        if (isfinite(factor) && !estimate->exact)
            factors[count++] = factor;
    }
    if (!controlled)
        return "no controls were used, so these are the plain means";
    if (count == 0)
        return exact ? "exact to rounding error" : NULL;

    vr_sort_in_place(factors, count);
    double median = factors[(count - 1) / 2];
    const char *gain =
        vr_format(scope, "%s draws are as precise as %s plain draws", vr_round_count(draws, scope),
                  vr_round_rough(median * draws, scope));
    if (count == 1)
        return gain;
    return vr_format(scope, "%s (median; from %s to %s)", gain,
                     vr_round_rough(factors[0] * draws, scope),
                     vr_round_rough(factors[count - 1] * draws, scope));
}

/* The median worth of figures `first` to `last` of each row, the mean being 0 and the sd 1. */
static void add_worth(const struct vr_report *report, size_t first, size_t last, const char *what,
                      struct vr_strings *worths)
{
    VR_LOCAL(local, worths->scope);
    double *factors = VR_NEW(&local, double, (report->count * (last + 1 - first)));
    double draws = (double)report->draws / (double)vr_rows_per_integrand(report);
    size_t count = 0;

    for (size_t i = 0; factors != NULL && i < report->count; i++)
        for (size_t k = first; k <= last; k++) {
            const struct vr_estimate *mean = &report->estimates[i],
                                     *figure = k == 0 ? mean : &mean->statistics[k - 1];

            if (isfinite(figure->vrf))
                factors[count++] =
                    figure->exact || figure->vrf > BOUNDLESS_GAIN ? INFINITY : figure->vrf;
        }
    if (count == 0)
        return;
    vr_sort_in_place(factors, count);

    double median = factors[(count - 1) / 2];
    vr_strings_add(
        worths, vr_format(worths->scope, "%s%s for %s",
                          isinf(median) ? "any number of" : vr_round_rough(median * draws, &local),
                          worths->count == 0 ? " plain draws"
                          : isinf(median)    ? " them"
                                             : "",
                          what));
}

const char *vr_describe_gain(const struct vr_report *report, struct vr_scope *scope)
{
    struct vr_strings worths = {.scope = scope};
    double draws = (double)report->draws / (double)vr_rows_per_integrand(report);

    if (!report->options.posterior)
        return gain_of_means(report, scope);
    if (!vr_report_is_controlled(report))
        return "no controls were used, so these are the plain figures";
    add_worth(report, 0, 0, "a typical mean", &worths);
    add_worth(report, 1, 1, "an sd", &worths);
    add_worth(report, 2, 1 + report->probabilities.count, "a quantile", &worths);
    return worths.count == 0
               ? NULL
               : vr_format(scope, "%s draws are as precise as %s", vr_round_count(draws, scope),
                           vr_phrase_names(&worths, scope));
}
