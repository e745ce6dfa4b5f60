#include "fit/outcome.h"

#include <math.h>

/* A family may have had no control for an integrand. */
static bool is_used(const struct vr_winner *winner, size_t cells)
{
    const double *whole =
        winner->mix != NULL ? winner->coefficients + cells * winner->mix->count : NULL;

    return whole != NULL && vr_dot(winner->mix->count, whole, whole) != 0;
}

struct vr_outcome vr_outcome_of(const struct vr_fitting *fitting, size_t integrand)
{
    const struct vr_draws *draws = fitting->draws;
    const struct vr_pick *pick = &draws->integrands.items[integrand];
    const struct vr_winner *winner = &fitting->contest.winners[integrand];
    struct vr_outcome outcome = {.name = pick->name,
                                 .formula = pick->formula != NULL ? pick->formula : "",
                                 .method = VR_NO_METHOD,
                                 .selection = 1};

    if (!is_used(winner, draws->folds.cells))
        return outcome;
    outcome.method = winner->method;
    outcome.jackknife = vr_tail_factor(winner) * winner->jackknife;
    outcome.selection = vr_tail_factor(winner) * vr_selection_factor(&fitting->contest, integrand);
    outcome.freedom = winner->freedom;
    outcome.most_freedom = fmin(winner->score_freedom, draws->ess / 4);
    return outcome;
}
