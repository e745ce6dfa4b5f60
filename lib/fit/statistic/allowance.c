#include "fit/statistic/allowance.h"

#include <math.h>

/* What a long tail hides, beside what it hides of a mean. The controls of a jump fade there. */
static const double TAILS_IN_SQUARES = 1.5, TAILS_IN_JUMPS = 0.35;

/*
 * Controls follow y only as far as the draws go. At the distance, in sds, of the mass that no draw
 * has met, they may miss it by this share of its sd, or by this multiple of what they leave
 * elsewhere if that is less.
 */
static const double UNSEEN_DISTANCE = 3.5, UNSEEN_SHARE = 0.18, UNSEEN_GROWTH = 45;

/* A doubt is divided by the ESS, and a tail or a square often has this many times the mean's. */
static const double QUICKER_MIXING = 3;

/* How far a little unseen mass moves y, in sds of y, over how far it moves the mean. */
static double sensitivity(const struct vr_statistic_fit *statistic, double factor)
{
    double rarer = fmin(statistic->probability, 1 - statistic->probability);
    double moved = statistic->kind == VR_OF_SPREAD
                       ? (UNSEEN_DISTANCE * UNSEEN_DISTANCE - 1) / M_SQRT2
                       : sqrt((1 - rarer) / rarer);

    return isfinite(moved) ? fmax(1, factor * moved / UNSEEN_DISTANCE) : 1;
}

bool vr_allow_for_statistic(struct vr_statistic_fit *statistic, const struct vr_trial *trial,
                            const struct vr_verdict *verdict, double doubt)
{
    const struct vr_draws *draws = &trial->store->draws;
    struct vr_allowance *allowance = &statistic->outcome.allowance;
    struct vr_evidence evidence = verdict->evidence;

    evidence.most_freedom = fmin(evidence.most_freedom, draws->ess / 4);
    evidence.unseen = draws->integrand_survey[trial->variable->integrand].unseen *
                      (statistic->kind == VR_OF_SPREAD ? TAILS_IN_SQUARES : TAILS_IN_JUMPS);
    evidence.optional = true;
    *allowance = vr_allow_for(&evidence);
    allowance->unseen_draws =
        sensitivity(statistic, 1) *
        fmin(UNSEEN_SHARE, UNSEEN_GROWTH * verdict->error / verdict->plain_error);

    double held_out = allowance->factor * verdict->error, least = fmax(allowance->jackknife, doubt);
    /* Coefficients that were fitted to the rows that they adjust flatter the series. */
    if (trial->refit && !draws->folds.held_out)
        least = fmax(least, held_out);
    allowance->jackknife = fabs(statistic->slope) * least;
    return isfinite(allowance->jackknife) && isfinite(statistic->offset) &&
           fmax(least, held_out) * hypot(1, allowance->unseen_tails) < verdict->plain_error;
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
