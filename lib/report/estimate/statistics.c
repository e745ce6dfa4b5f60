#include "report/estimate/statistics.h"

#include "io/stream/adjusted.h"

/* Its sd is that of a series whose mean would be as precise. */
void vr_statistic_start(struct vr_estimate *statistic, struct vr_measured plain)
{
    statistic->estimate = statistic->plain = plain.mean;
    statistic->plain_se = plain.error;
    statistic->sd = plain.error * sqrt(plain.ess);
    statistic->series = plain;
}

static void make_plain(struct vr_estimate *statistic)
{
    statistic->fitted = statistic->method = statistic->fitted != NULL ? VR_NO_METHOD : NULL;
    statistic->allowance = VR_NO_ALLOWANCE;
    statistic->series = (struct vr_measured){.mean = statistic->plain,
                                             .error = statistic->plain_se,
                                             .ess = pow(statistic->sd / statistic->plain_se, 2)};
}

/* An impossible value shows that the controls failed, so moving it into range would not do. */
static void conclude_within(struct vr_estimate *statistic, double least, double greatest,
                            double level)
{
    double value = statistic->series.mean, lower = statistic->lower, upper = statistic->upper;

    if (!vr_is_controlled(statistic) || !(value >= least && value <= greatest) ||
        isnan(statistic->plain_se) || isnan(statistic->series.error))
        make_plain(statistic);
    /* The quantile of a discrete variable may be beyond doubt. */
    if (statistic->plain_se == 0 && !vr_is_controlled(statistic)) {
        statistic->lower = statistic->upper = statistic->plain;
        statistic->se = 0;
    } else if (!isnan(statistic->plain_se)) {
        vr_estimate_conclude(statistic, level);
    }
    /* The plain error is rough, and may be the smaller by chance, so the wider interval stays. */
    if (vr_is_controlled(statistic) && statistic->plain_se > 0 && statistic->vrf < 1) {
        lower = fmin(lower, statistic->lower);
        upper = fmax(upper, statistic->upper);
        make_plain(statistic);
        vr_estimate_conclude(statistic, level);
    }
    /* An interval that is even about a plain quantile would stop short of a gap, or of the next
     * count. */
    if (!vr_is_controlled(statistic)) {
        statistic->lower = fmin(statistic->lower, lower);
        statistic->upper = fmax(statistic->upper, upper);
    }
}

static void move_to(struct vr_estimate *quantile, double value)
{
    double step = value - quantile->estimate;

    quantile->estimate = value;
    quantile->lower += fmin(step, 0);
    quantile->upper += fmax(step, 0);
    if (fabs(step) > quantile->se) {
        quantile->se = fabs(step);
        quantile->vrf = pow(quantile->plain_se / quantile->se, 2);
        quantile->exact = false;
    }
}

/* The most precise stays, the others give way to it, and so on for those on either side. */
static void uncross(struct vr_estimate *quantiles, size_t count, double least, double greatest)
{
    size_t best = 0;

    if (count == 0)
        return;
    for (size_t k = 1; k < count; k++)
        if (quantiles[k].se < quantiles[best].se || isnan(quantiles[best].se))
            best = k;

    double value = fmin(fmax(quantiles[best].estimate, least), greatest);
    move_to(&quantiles[best], value);
    uncross(quantiles, best, least, value);
    uncross(quantiles + best + 1, count - best - 1, value, greatest);
}

void vr_statistics_conclude(struct vr_estimate *estimate, const struct vr_numbers *probabilities,
                            double least, double greatest, double level)
{
    struct vr_estimate *sd = estimate->statistics, *quantiles = sd + 1;
    double ess = pow(estimate->sd / estimate->plain_se, 2), risk = (1 - level) / 2;

    conclude_within(sd, 0, INFINITY, level);
    sd->lower = vr_larger(sd->lower, 0);
    for (size_t k = 0; k < probabilities->count; k++)
        conclude_within(&quantiles[k], least, greatest, level);
    uncross(quantiles, probabilities->count, -INFINITY, INFINITY);

    /* An interval stops at the last draw, unless all the draws may have fallen to one side. */
    for (size_t k = 0; k < probabilities->count; k++) {
        if (quantiles[k].lower < least && pow(1 - probabilities->values[k], ess) < risk)
            quantiles[k].lower = least;
        if (quantiles[k].upper > greatest && pow(probabilities->values[k], ess) < risk)
            quantiles[k].upper = greatest;
    }
}
