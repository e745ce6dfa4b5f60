#include "stats/error.h"

#include <float.h>
#include <gsl/gsl_cdf.h>

#include "stats/series.h"

/* Past the first index a tail hides nothing; under the second, no mean is worth an error. */
static const double LIGHT_TAIL = 10, HEAVIEST_TAIL = 1.5;
static const double UNSEEN_SCALE = 50;

double vr_unseen_error(double index)
{
    return UNSEEN_SCALE * fmax(0, pow(fmax(index, HEAVIEST_TAIL), -2) - pow(LIGHT_TAIL, -2));
}

/*
 * The chains that miss a long tail have both the largest errors and the smallest estimates of them.
 * The skewness tells of a tail that was seen in part; that of a mean is at most 1.
 */
struct vr_allowance vr_allow_for(const struct vr_evidence *evidence)
{
    double skew = 1 + 2 * fmin(fabs(evidence->skewness), 1);
    double choice =
        evidence->score > 0 ? sqrt(fmax(1, evidence->hidden_score / evidence->score)) : 1;

    return (struct vr_allowance){
        .jackknife = skew * evidence->jackknife,
        .factor = skew * choice,
        .freedom = evidence->freedom,
        .most_freedom = evidence->most_freedom,
        .unseen_tails = evidence->unseen / skew,
        .unseen_draws = evidence->rough ? 1 : 0,
        .optional = evidence->optional,
    };
}

double vr_jackknife_error(const double *estimates, size_t count, size_t stride)
{
    double cells = (double)count, mean = 0, norm = 0;

    for (size_t k = 0; k < count; k++)
        mean += estimates[k * stride] / cells;
    for (size_t k = 0; k < count; k++)
        norm = hypot(norm, estimates[k * stride] - mean);
    return norm * sqrt((cells - 1) / cells);
}

double vr_freedom_of_shares(const double *shares, size_t count)
{
    double mean = vr_mean(shares, NULL, count);
    double freedom = 2 * (double)count * mean * mean / vr_variance(shares, NULL, count, mean);

    return isfinite(freedom) ? freedom : 0;
}

struct vr_allowance vr_allowance_of_part(struct vr_allowance whole, double share)
{
    whole.jackknife /= sqrt(share);
    whole.freedom *= share;
    whole.most_freedom *= share;
    return whole;
}

/* Caps combine as Welch's degrees of freedom do, and a part with none has infinitely many. */
void vr_allowance_add(struct vr_allowance_pool *pool, struct vr_allowance part, double weight)
{
    struct vr_allowance *sums = &pool->sums;

    pool->weight += weight;
    sums->jackknife = hypot(sums->jackknife, weight * part.jackknife);
    sums->factor = fmax(sums->factor, part.factor);
    sums->freedom += part.freedom;
    sums->most_freedom += part.most_freedom > 0 ? weight * weight / part.most_freedom : 0;
    sums->unseen_tails = fmax(sums->unseen_tails, part.unseen_tails);
    sums->unseen_draws = fmax(sums->unseen_draws, part.unseen_draws);
    pool->dependent |= !(part.freedom > 0);
    pool->named |= !part.optional;
}

struct vr_allowance vr_allowance_pooled(const struct vr_allowance_pool *pool)
{
    struct vr_allowance total = pool->sums;

    if (pool->weight == 0)
        return VR_NO_ALLOWANCE;
    total.jackknife /= fabs(pool->weight);
    total.freedom = pool->dependent ? 0 : total.freedom;
    total.most_freedom =
        total.most_freedom > 0 ? pool->weight * pool->weight / total.most_freedom : 0;
    total.optional = !pool->named;
    return total;
}

static double interval_freedom(double ess, const struct vr_allowance *allowance)
{
    double freedom = ess / 6;

    if (allowance->freedom > 0)
        return allowance->freedom;
    return fmax(3, allowance->most_freedom > 0 ? fmin(freedom, allowance->most_freedom) : freedom);
}

struct vr_conclusion vr_conclude(double plain, double plain_se, double sd,
                                 struct vr_measured adjusted, struct vr_allowance allowance,
                                 double level)
{
    double rounding = 8 * DBL_EPSILON * (fabs(plain) + (sd > 0 ? sd : 0));
    double plain_ess = pow(sd / plain_se, 2);
    double least = fmax(rounding, allowance.unseen_draws * sd / plain_ess);
    double seen = vr_larger(allowance.factor * adjusted.error, allowance.jackknife);
    double se = vr_larger(seen * hypot(1, allowance.unseen_tails), least);
    /* Without the plain series' error there is no telling that the chain has moved at all. */
    struct vr_conclusion result = {.estimate = adjusted.mean,
                                   .se = isnan(plain_se) ? NAN : se,
                                   .plain_se = vr_larger(plain_se, rounding)};
    double freedom = interval_freedom(adjusted.ess, &allowance);

    result.fell_back = allowance.optional && !isnan(plain_se) && !(se < result.plain_se);
    if (result.fell_back) {
        result.estimate = plain;
        result.se = result.plain_se;
        freedom = interval_freedom(plain_ess, &VR_NO_ALLOWANCE);
    }

    double reach = gsl_cdf_tdist_Qinv((1 - level) / 2, freedom) * result.se;
    result.lower = result.estimate - reach;
    result.upper = result.estimate + reach;
    result.vrf = pow(result.plain_se / result.se, 2);
    result.exact = result.se <= 1000 * rounding && result.se < 1e-4 * plain_se;
    return result;
}
