#include "fit/statistic/allowance.h"

#include <math.h>

#include "stats/series.h"

/* What a long tail hides, beside what it hides of a mean. The controls of a jump fade there. */
static const double TAILS_IN_SQUARES = 1.5, TAILS_IN_JUMPS = 0.35;

/*
 * Controls follow y only as far as the draws go. At the distance, in sds, of the mass that no draw
 * has met, they may miss it by this share of its sd, or by this multiple of what they leave
 * elsewhere if that is less.
 */
static const double UNSEEN_DISTANCE = 3.5, UNSEEN_SHARE = 0.12, UNSEEN_GROWTH = 8;
/* With fewer effective draws than this beyond a jump, that share grows in step. */
static const double AMPLE_BEYOND = 200;
/*
 * A tail that lacks more visits than this hides an error for each of the others. But at each, the
 * controls miss y by no more than so many of its sds.
 */
static const double USUALLY_MISSING = 2, WORST_MISS = 2;
/* Where those visits are counted, the other signs of an unseen tail have less to add. */
static const double SKEWNESS_KEPT = 0.1, TAILS_KEPT = 0.5;

static double rarer_side(const struct vr_statistic_fit *statistic)
{
    return fmin(statistic->probability, 1 - statistic->probability);
}

static double unseen_share(const struct vr_statistic_fit *statistic, double ess)
{
    if (statistic->kind == VR_OF_SPREAD)
        return UNSEEN_SHARE;
    return UNSEEN_SHARE * fmax(1, AMPLE_BEYOND / (ess * rarer_side(statistic)));
}

/* The field of a skewed variable is of a high order, and strays the sooner; its square more so. */
static double straying(const struct vr_statistic_fit *statistic, double skewness)
{
    return fmax(1, 8 * fabs(skewness) - 2) *
           (statistic->kind == VR_OF_SPREAD ? fmax(1, fabs(skewness)) : 1);
}

/* A doubt is divided by the ESS, and a tail or a square often has this many times the mean's. */
static const double QUICKER_MIXING = 3;

/* How far a little unseen mass moves y, in sds of y, over how far it moves the mean. */
static double sensitivity(const struct vr_statistic_fit *statistic, double factor)
{
    double rarer = rarer_side(statistic);
    double moved = statistic->kind == VR_OF_SPREAD
                       ? (UNSEEN_DISTANCE * UNSEEN_DISTANCE - 1) / M_SQRT2
                       : sqrt((1 - rarer) / rarer);

    return isfinite(moved) ? fmax(1, factor * moved / UNSEEN_DISTANCE) : 1;
}

double vr_allow_for_statistic(struct vr_statistic_fit *statistic, const struct vr_trial *trial,
                              struct vr_exposure exposure, const struct vr_verdict *verdict,
                              double doubt)
{
    const struct vr_draws *draws = &trial->store->draws;
    struct vr_allowance *allowance = &statistic->outcome.allowance;
    struct vr_evidence evidence = verdict->evidence;

    evidence.most_freedom = fmin(evidence.most_freedom, draws->ess / 4);
    evidence.unseen = draws->integrand_survey[trial->variable->integrand].unseen *
                      (statistic->kind == VR_OF_SPREAD ? TAILS_IN_SQUARES : TAILS_IN_JUMPS);
    evidence.optional = true;
    if (vr_proxy_exists(&trial->variable->proxy)) {
        evidence.skewness *= SKEWNESS_KEPT;
        evidence.unseen *= TAILS_KEPT;
    }
    *allowance = vr_allow_for(&evidence);

    double exposed = straying(statistic, exposure.skewness) * sensitivity(statistic, 1);
    allowance->unseen_draws = exposed * fmin(unseen_share(statistic, exposure.ess),
                                             UNSEEN_GROWTH * verdict->error / verdict->plain_error);

    double held_out = allowance->factor * verdict->error, least = allowance->jackknife;
    /* Coefficients that were fitted to the rows that they adjust flatter the series. */
    if (trial->refit && !draws->folds.held_out)
        least = fmax(least, held_out);

    double hidden =
        WORST_MISS * exposed * exposure.missing * verdict->plain_error / sqrt(exposure.ess);
    double shortfall =
        fmax(1, fmin(exposure.missing - USUALLY_MISSING, hidden / fmax(least, held_out)));

    allowance->factor *= shortfall;
    allowance->jackknife = fmax(shortfall * least, doubt);
    return fmax(allowance->jackknife, shortfall * held_out) * hypot(1, allowance->unseen_tails);
}

bool vr_scale_allowance(struct vr_statistic_fit *statistic, double least)
{
    double *jackknife = &statistic->outcome.allowance.jackknife;

    *jackknife = vr_larger(fabs(statistic->slope) * *jackknife, least);
    return isfinite(*jackknife) && isfinite(statistic->offset);
}

void vr_statistics_inherit_doubts(struct vr_statistic_fits *fits, const double *unseen_draws)
{
    for (size_t v = 0; v < fits->count; v++)
        for (size_t s = 0; s < fits->variables[v].count; s++) {
            struct vr_statistic_fit *statistic = &fits->variables[v].statistics[s];
            double *own = &statistic->outcome.allowance.unseen_draws;

            *own = fmax(*own, sensitivity(statistic, QUICKER_MIXING) *
                                  unseen_draws[fits->variables[v].integrand]);
        }
}
