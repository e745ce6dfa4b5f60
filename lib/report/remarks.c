/* What a reader of the report should beware of, in plain words. */
#include <gsl/gsl_cdf.h>
#include <math.h>

#include "io/stream/adjusted.h"
#include "io/table/roles.h"
#include "io/table/samplers.h"
#include "report/gain.h"
#include "report/text/phrases.h"

static bool has_not_mixed(const struct vr_estimate *estimate)
{
    return estimate->mixing.rhat > 1.01 || estimate->mixing.bulk_rhat > 1.01;
}

static bool is_short(const struct vr_estimate *estimate)
{
    return estimate->mixing.ess_bulk < 100 || estimate->mixing.ess_tail < 100;
}

static bool is_shifted(const struct vr_estimate *estimate)
{
    return fabs(estimate->estimate - estimate->plain) > 4 * estimate->plain_se;
}

static bool is_far_shifted(const struct vr_estimate *estimate)
{
    return fabs(estimate->estimate - estimate->plain) > 5 * estimate->plain_se;
}

static bool is_not_finite(const struct vr_estimate *estimate)
{
    return estimate->non_finite > 0 || (estimate->draws > 0 && !isfinite(estimate->estimate));
}

static bool is_constant(const struct vr_estimate *estimate)
{
    return estimate->constant && estimate->draws > 1;
}

static bool is_out_of_range(const struct vr_estimate *estimate)
{
    return estimate->out_of_range;
}

static bool is_too_short(const struct vr_estimate *estimate)
{
    return isnan(estimate->se) && !is_constant(estimate) && !is_not_finite(estimate) &&
           !is_out_of_range(estimate);
}

static bool has_gaps(const struct vr_estimate *estimate)
{
    return estimate->missing > 0;
}

static bool is_exact(const struct vr_estimate *estimate)
{
    return estimate->exact;
}

static bool has_lost(const struct vr_estimate *estimate)
{
    return estimate->vrf < 0.9;
}

static const struct check {
    bool (*applies)(const struct vr_estimate *);
    const char *before, *after; /* the names go between */
    enum {
        TRIVIAL, /* a note that the table shows for itself, and a long report does without */
        NOTE,
        WARNING,
        BY_CHANCE, /* a warning that a sound chain sometimes earns */
    } kind;
} checks[] = {
    {has_not_mixed, "R-hat is above 1.01 for ",
     ", so the chains may not have mixed, which no control can repair; run them longer", BY_CHANCE},
    {is_short, "the effective sample size is under 100 for ",
     ", so the errors are themselves uncertain; run longer", BY_CHANCE},
    {is_shifted, "the estimate is over 4 plain errors from the plain mean for ",
     "; do not trust either until you have checked the gradients and the mixing", BY_CHANCE},
    {is_not_finite, "there are NaN or infinite values in ", ", and so no finite mean", WARNING},
    {is_out_of_range, "the values of ", " are too large or too small to square; rescale them",
     WARNING},
    {is_too_short, "there are too few draws to give an error for ", "", WARNING},
    {is_constant, "there is no variation in ", ", and so no error can be given", TRIVIAL},
    {has_gaps, "missing values were left out of ", "", NOTE},
    {is_exact, "the controls leave nothing but rounding error in ", "", TRIVIAL},
    {has_lost, "the method that was named is less precise than the plain mean for ",
     "; leave the choice to vr-fit", NOTE},
};

/* Among many replicates, one in ten may fail a test by chance; their variance allows for it. */
static size_t excused_chains(const struct vr_report *report)
{
    return report->options.replicates ? report->chains / 10 : 0;
}

static size_t count_where(const struct vr_estimate *estimates, size_t count,
                          bool (*applies)(const struct vr_estimate *))
{
    size_t found = 0;

    for (size_t i = 0; i < count; i++)
        found += applies(&estimates[i]);
    return found;
}

static bool is_sparing(const struct vr_report *report)
{
    return report->options.posterior || vr_is_long(report);
}

/* Models leave some columns without numbers, and those get one note in place of all others. */
static bool is_unused(const struct vr_report *report, size_t first_row)
{
    size_t rows = vr_rows_per_integrand(report);

    return is_sparing(report) &&
           count_where(&report->estimates[first_row], rows, vr_is_void) == rows;
}

static struct vr_strings names_where(const struct vr_report *report, const struct check *check,
                                     struct vr_scope *scope)
{
    struct vr_strings names = {.scope = scope};
    size_t rows = vr_rows_per_integrand(report),
           excused = check->kind == BY_CHANCE ? excused_chains(report) : 0;

    if ((check->kind == TRIVIAL && is_sparing(report)) ||
        ((check->applies == has_not_mixed || check->applies == is_short) &&
         vr_sampler_of(&report->meta)->sorted))
        return names;
    for (size_t i = 0; i < report->count; i += rows)
        if (count_where(&report->estimates[i], rows, check->applies) > excused &&
            !is_unused(report, i))
            vr_strings_add(&names, report->estimates[i].name);
    /* Among a thousand plain means, one is 4 errors out in every sixteenth sound run. */
    if (check->applies == is_shifted && 100 * names.count * rows < report->count &&
        count_where(report->estimates, report->count, is_far_shifted) == 0)
        names.count = 0;
    return names;
}

static bool is_continuous(const struct vr_estimate *estimate)
{
    return estimate->mixing.continuous;
}

static bool is_burning(const struct vr_estimate *estimate)
{
    return estimate->mixing.burning_chain != VR_NONE;
}

/* These look at the rows of one integrand, and return a chain, from 0, or VR_NONE. */

static size_t find_stuck(const struct vr_report *report, const struct vr_estimate *rows)
{
    size_t count = vr_rows_per_integrand(report);
    bool others_move = count_where(rows, count, is_continuous) > 0;

    for (size_t c = 0; c < count; c++) {
        if (rows[c].mixing.stuck_chain != VR_NONE)
            return c + rows[c].mixing.stuck_chain;
        if (others_move && is_constant(&rows[c]))
            return c;
    }
    return VR_NONE;
}

static size_t find_burning(const struct vr_report *report, const struct vr_estimate *rows)
{
    size_t c = 0;

    if (vr_sampler_of(&report->meta)->sorted ||
        count_where(rows, vr_rows_per_integrand(report), is_burning) <= excused_chains(report))
        return VR_NONE;
    while (!is_burning(&rows[c]))
        c++;
    return c + rows[c].mixing.burning_chain;
}

static size_t find_repeated(const struct vr_report *report, const struct vr_estimate *rows)
{
    for (size_t c = 1; c < vr_rows_per_integrand(report); c++)
        for (size_t earlier = 0; earlier < c && is_continuous(&rows[c]); earlier++)
            if (rows[earlier].plain == rows[c].plain && rows[earlier].sd == rows[c].sd &&
                rows[earlier].mixing.ess_bulk == rows[c].mixing.ess_bulk)
                return c;
    return rows->mixing.repeated_chain;
}

static const struct ailment {
    size_t (*find)(const struct vr_report *, const struct vr_estimate *);
    const char *symptom, *remedy; /* the integrand goes between */
} ailments[] = {
    {find_stuck, "is stuck: it stands still in ", "; find out why, and run it again"},
    {find_burning, "starts with what looks like burn-in in ",
     "; drop it with vr-cat --burn 10%, or more"},
    {find_repeated, "is a copy of an earlier one in ",
     ", so the errors are too small; give each chain once, and each run its own seed"},
};

static void remark_on_ailment(struct vr_report *report, const struct ailment *ailment,
                              struct vr_scope *scope)
{
    for (size_t i = 0; i < report->count; i += vr_rows_per_integrand(report)) {
        size_t chain = ailment->find(report, &report->estimates[i]);

        if (chain != VR_NONE) {
            vr_strings_add(&report->warnings,
                           vr_format(scope, "chain %zu %s%s%s", chain + 1, ailment->symptom,
                                     report->estimates[i].name, ailment->remedy));
            return;
        }
    }
}

static void remark_on_chains(struct vr_report *report, struct vr_scope *scope)
{
    if (count_where(report->estimates, report->count, is_constant) == report->count)
        vr_strings_add(&report->warnings, "nothing varies, so the chain may be stuck at its start");
    for (size_t i = 0; i < VR_LENGTH(ailments); i++)
        remark_on_ailment(report, &ailments[i], scope);
}

/* The tails of weighted rows are those of the proposal, and say nothing of the target's. */
static bool is_heavy(const struct vr_estimate *estimate, double chance, size_t among)
{
    /* The test errs so far on the safe side that this warns of under 1 sound run in 100. */
    const double level = 0.025;

    return estimate->weight == (double)estimate->draws && chance * (double)among < level;
}

static void remark_on_tails(struct vr_report *report, struct vr_scope *scope)
{
    struct vr_strings names = {.scope = scope};
    size_t rows = vr_rows_per_integrand(report);

    for (size_t i = 0; i < report->count; i += rows) {
        bool heavy = false;

        for (size_t c = 0; c < rows; c++)
            heavy |= is_heavy(&report->estimates[i + c],
                              report->estimates[i + c].mixing.tail_chance, report->count);
        if (heavy)
            vr_strings_add(&names, report->estimates[i].name);
    }
    if (names.count > 0)
        vr_strings_add(&report->warnings,
                       vr_format(scope,
                                 "the tails of %s look too heavy for a variance, and perhaps for a "
                                 "mean, so the errors cannot be trusted; report quantiles, or "
                                 "average a logarithm",
                                 vr_phrase_integrands(report, &names, scope)));
}

static void remark_on_unused(struct vr_report *report, struct vr_scope *scope)
{
    struct vr_strings names = {.scope = scope};

    for (size_t i = 0; i < report->count; i += vr_rows_per_integrand(report))
        if (is_unused(report, i))
            vr_strings_add(&names, report->estimates[i].name);
    if (names.count > 0)
        vr_strings_add(&report->notes, vr_format(scope, "there are no finite values in %s",
                                                 vr_phrase_integrands(report, &names, scope)));
}

/* The plain error of a quantile is itself rough, so more of them are allowed than for a mean. */
static bool has_shifted_statistic(const struct vr_report *report, const struct vr_estimate *mean)
{
    for (size_t k = 0; k <= report->probabilities.count; k++) {
        const struct vr_estimate *statistic = &mean->statistics[k];

        if (vr_is_controlled(statistic) && fabs(statistic->estimate - statistic->plain) >
                                               6 * hypot(statistic->plain_se, statistic->se))
            return !is_far_shifted(mean);
    }
    return false;
}

static bool has_remote_quantile(const struct vr_report *report, const struct vr_estimate *mean)
{
    for (size_t k = 0; k < report->probabilities.count; k++) {
        const struct vr_estimate *quantile = &mean->statistics[1 + k];
        double p = report->probabilities.values[k];

        if (fmin(p, 1 - p) * pow(quantile->sd / quantile->plain_se, 2) < 4)
            return !is_short(mean);
    }
    return false;
}

static bool has_quantile_by_gap(const struct vr_report *report, const struct vr_estimate *mean)
{
    /* How much farther than its error implies the draws may put an end of the interval. */
    const double most = 4 * gsl_cdf_ugaussian_Qinv((1 - report->options.level) / 2);

    for (size_t k = 0; k < report->probabilities.count; k++) {
        const struct vr_estimate *quantile = &mean->statistics[1 + k];
        double reach =
            fmax(quantile->upper - quantile->estimate, quantile->estimate - quantile->lower);

        if (!vr_is_controlled(quantile) && quantile->se > 0 && reach > most * quantile->se)
            return !is_short(mean) && !has_remote_quantile(report, mean);
    }
    return false;
}

/* An sd that the controls make exact owes nothing to the tails. */
static bool has_wild_sd(const struct vr_report *report, const struct vr_estimate *mean)
{
    return is_heavy(mean, mean->mixing.square_tail_chance, report->count) &&
           !is_heavy(mean, mean->mixing.tail_chance, report->count) && !mean->statistics[0].exact;
}

static void remark_on_statistics(struct vr_report *report, struct vr_scope *scope)
{
    static const struct {
        bool (*applies)(const struct vr_report *, const struct vr_estimate *);
        const char *before, *after;
    } doubts[] = {
        {has_shifted_statistic,
         "an sd or a quantile is over 6 plain errors from its plain value for ",
         "; do not trust either until you have checked the gradients and the mixing"},
        {has_remote_quantile, "under 4 effective draws lie beyond a quantile of ",
         ", so its error may be too small; run longer, or ask for one less extreme"},
        {has_quantile_by_gap, "there is a gap in the draws beside a quantile of ",
         ", so its error may be far too small; go by its interval, which -F csv gives"},
        {has_wild_sd, "the tails of ",
         " are so long that a few rare draws decide the sd, so its error may be far too small; "
         "report quantiles, or the sd of a logarithm"},
    };
    size_t rows = vr_rows_per_integrand(report);

    for (size_t d = 0; d < VR_LENGTH(doubts); d++) {
        struct vr_strings names = {.scope = scope};

        for (size_t i = 0; i < report->count; i++)
            if (doubts[d].applies(report, &report->estimates[i])) {
                vr_strings_add(&names, report->estimates[i].name);
                i += rows - 1 - i % rows;
            }
        if (names.count > 0)
            vr_strings_add(&report->warnings,
                           vr_format(scope, "%s%s%s", doubts[d].before,
                                     vr_phrase_integrands(report, &names, scope), doubts[d].after));
    }
}

static void remark_on_stream(struct vr_report *report, struct vr_scope *scope)
{
    const struct vr_meta *meta = &report->meta;
    const char *unknown = vr_unknown_sampler(meta);

    if (unknown != NULL)
        vr_strings_add(&report->warnings,
                       vr_format(scope,
                                 "the sampler '%s' is unknown; if its step biases the chain, the "
                                 "interval omits that bias; if not, say so with vr-cat --set "
                                 "sampler=metropolis",
                                 unknown));
    if (vr_is_unadjusted(meta) && vr_meta_is(meta, "limit", "other"))
        vr_strings_add(
            &report->warnings,
            "the chain is unadjusted, so its step biases it; these controls move the estimate off "
            "the chain's own mean, and the interval omits the bias that is left");
    else if (vr_is_unadjusted(meta))
        vr_strings_add(&report->warnings,
                       "unadjusted chain: the interval is for its own mean, biased by the step");
    if (vr_meta_is(meta, "weights", "integration"))
        vr_strings_add(&report->notes, "with integration weights the errors are upper bounds; "
                                       "vr-fit -f gives an integrand its true error");
}

void vr_report_remark(struct vr_report *report, struct vr_scope *scope)
{
    report->warnings = vr_meta_all(&report->meta, "warning", scope);
    report->notes = vr_meta_all(&report->meta, "note", scope);
    remark_on_stream(report, scope);
    remark_on_chains(report, scope);
    remark_on_tails(report, scope);
    remark_on_unused(report, scope);
    if (report->options.posterior)
        remark_on_statistics(report, scope);
    for (size_t i = 0; i < VR_LENGTH(checks); i++) {
        struct vr_strings names = names_where(report, &checks[i], scope);

        if (names.count > 0)
            vr_strings_add(checks[i].kind <= NOTE ? &report->notes : &report->warnings,
                           vr_format(scope, "%s%s%s", checks[i].before,
                                     vr_phrase_integrands(report, &names, scope), checks[i].after));
    }
    if (report->adjusted)
        report->gain = vr_describe_gain(report, scope);
}
