/* What a reader of the report should beware of, in plain words. */
#include <math.h>
#include <stdlib.h>

#include "io/adjusted.h"
#include "io/roles.h"
#include "report/format.h"

static bool has_not_mixed(const struct vr_estimate *estimate)
{
    return estimate->mixing.rhat > 1.01;
}

static bool is_short(const struct vr_estimate *estimate)
{
    return estimate->mixing.ess_bulk < 100 || estimate->mixing.ess_tail < 100;
}

static bool is_shifted(const struct vr_estimate *estimate)
{
    return fabs(estimate->estimate - estimate->plain) > 4 * estimate->plain_se;
}

static bool is_not_finite(const struct vr_estimate *estimate)
{
    return estimate->non_finite > 0 || (estimate->draws > 0 && !isfinite(estimate->estimate));
}

static bool is_constant(const struct vr_estimate *estimate)
{
    return estimate->constant && estimate->draws > 1;
}

static bool is_too_short(const struct vr_estimate *estimate)
{
    return isnan(estimate->se) && !is_constant(estimate) && !is_not_finite(estimate);
}

static bool has_gaps(const struct vr_estimate *estimate)
{
    return estimate->missing > 0;
}

static bool is_exact(const struct vr_estimate *estimate)
{
    return estimate->exact;
}

static const struct check {
    bool (*applies)(const struct vr_estimate *);
    const char *before, *after; /* the names go between */
    bool warns;
} checks[] = {
    {has_not_mixed, "R-hat is above 1.01 for ",
     ", so the chains may not have mixed, which no control can repair; run them longer", true},
    {is_short, "the effective sample size is under 100 for ",
     ", so the errors are themselves uncertain; run longer", true},
    {is_shifted, "the estimate is over 4 plain errors from the plain mean for ",
     "; do not trust either until you have checked the gradients and the mixing", true},
    {is_not_finite, "there are NaN or infinite values in ", ", and so no finite mean", true},
    {is_too_short, "there are too few draws to give an error for ", "", true},
    {is_constant, "there is no variation in ", ", and so no error can be given", false},
    {has_gaps, "missing values were left out of ", "", false},
    {is_exact, "the controls leave nothing but rounding error in ", "", false},
};

static struct vr_strings names_where(const struct vr_report *report,
                                     bool (*applies)(const struct vr_estimate *),
                                     struct vr_scope *scope)
{
    struct vr_strings names = {.scope = scope};

    for (size_t i = 0; i < report->count; i++) {
        const struct vr_estimate *estimate = &report->estimates[i];

        if (applies(estimate) &&
            (names.count == 0 || names.items[names.count - 1] != estimate->name))
            vr_strings_add(&names, estimate->name);
    }
    return names;
}

static void remark_on_chains(struct vr_report *report, struct vr_scope *scope)
{
    const struct vr_estimate *stuck = NULL, *burning = NULL;
    bool moved = report->draws < 2;

    for (size_t i = report->count; i-- > 0;) {
        const struct vr_estimate *estimate = &report->estimates[i];

        stuck = estimate->mixing.stuck_chain != VR_NONE ? estimate : stuck;
        burning = estimate->mixing.burning_chain != VR_NONE ? estimate : burning;
        moved |= !estimate->constant;
    }
    if (!moved)
        vr_strings_add(&report->warnings, "nothing varies, so the chain may be stuck at its start");
    if (stuck != NULL)
        vr_strings_add(&report->warnings,
                       vr_format(scope,
                                 "chain %zu is stuck: %s never changes in it; find out why, "
                                 "and run it again",
                                 stuck->mixing.stuck_chain + 1, stuck->name));
    if (burning != NULL)
        vr_strings_add(&report->warnings,
                       vr_format(scope,
                                 "the start of chain %zu looks like burn-in in %s; drop it "
                                 "with vr-cat --burn 10%%, or more",
                                 burning->mixing.burning_chain + vr_max(burning->chain, 1),
                                 burning->name));
}

static void remark_on_stream(struct vr_report *report)
{
    const struct vr_meta *meta = &report->meta;

    if (vr_is_unadjusted(meta) && vr_meta_is(meta, "limit", "other"))
        vr_strings_add(
            &report->warnings,
            "the chain is unadjusted, so its step biases it; these controls move the "
            "estimate off the chain's own mean, and the interval omits the bias that is left");
    else if (vr_is_unadjusted(meta))
        vr_strings_add(&report->warnings,
                       "unadjusted chain: the interval is for its own mean, biased by the step");
    if (vr_meta_is(meta, "weights", "integration"))
        vr_strings_add(&report->notes, "with integration weights the errors are upper bounds; "
                                       "vr-fit -f gives an integrand its true error");
}

static int compare_doubles(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;

    return (a > b) - (a < b);
}

static const char *describe_gain(const struct vr_report *report, struct vr_scope *scope)
{
    size_t total = report->spreads != NULL ? report->spread_count : report->count, count = 0;
    size_t per_integrand = report->spreads != NULL ? report->chains : 1;
    double *factors = VR_NEW(scope, double, total);
    double draws =
        (double)report->draws / (report->estimates[0].chain > 0 ? (double)report->chains : 1);
    bool controlled = false, all_exact = true;

    for (size_t i = 0; factors != NULL && i < total; i++) {
        const struct vr_estimate *estimate = &report->estimates[i * per_integrand];
        double factor = report->spreads != NULL ? report->spreads[i].vrf : estimate->vrf;

        controlled |= !vr_equal(estimate->method, VR_NO_METHOD);
        all_exact &= estimate->exact || isnan(factor);
        if (isfinite(factor) && !estimate->exact)
            factors[count++] = factor;
    }
    if (!controlled || (count == 0 && !all_exact))
        return "no controls were used, so these are the plain means";
    if (count == 0)
        return "exact to rounding error";

    qsort(factors, count, sizeof *factors, compare_doubles);
    double median = factors[(count - 1) / 2];
    const char *gain = vr_format(scope, "%s draws are as precise as %s plain draws",
                                 vr_show_count(draws, scope), vr_show_rough(median * draws, scope));
    if (count == 1)
        return gain;
    return vr_format(scope, "%s (median; from %s to %s)", gain,
                     vr_show_rough(factors[0] * draws, scope),
                     vr_show_rough(factors[count - 1] * draws, scope));
}

void vr_report_remark(struct vr_report *report, struct vr_scope *scope)
{
    report->warnings = vr_meta_all(&report->meta, "warning", scope);
    report->notes = vr_meta_all(&report->meta, "note", scope);
    remark_on_stream(report);
    remark_on_chains(report, scope);
    for (size_t i = 0; i < VR_LENGTH(checks); i++) {
        struct vr_strings names = names_where(report, checks[i].applies, scope);

        if (names.count > 0)
            vr_strings_add(checks[i].warns ? &report->warnings : &report->notes,
                           vr_format(scope, "%s%s%s", checks[i].before,
                                     vr_show_names(&names, scope), checks[i].after));
    }
    if (report->adjusted)
        report->gain = describe_gain(report, scope);
}
