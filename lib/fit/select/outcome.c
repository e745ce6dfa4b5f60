#include "fit/select/outcome.h"

#include <math.h>

#include "chain/formula.h"

/* A family may have had no control for an integrand. */
static bool is_used(const struct vr_winner *winner, size_t cells)
{
    if (winner->mix == NULL)
        return false;

    size_t width = vr_mix_width(winner->mix);
    const double *whole = winner->coefficients + cells * width;
    return vr_dot(width, whole, whole) != 0;
}

/* Under a uniform law no place is rarer than another, so a kink is as well seen as the rest. */
static bool may_hide_a_kink(const struct vr_draws *draws, const struct vr_pick *pick,
                            const struct vr_mix *mix)
{
    VR_LOCAL(local, draws->scope);
    const char *law = vr_meta_get(&mix->sets[0]->recipe, "law");

    if (pick->formula == NULL || (law != NULL && vr_starts_with(law, "uniform")))
        return false;

    const struct vr_formula *formula =
        vr_formula_parse(pick->formula, &draws->table->names, &local);
    return formula == NULL || formula->rough;
}

static bool is_local(const struct vr_mix *mix)
{
    for (size_t s = 0; s < mix->set_count; s++)
        if (mix->sets[s]->family->local)
            return true;
    return false;
}

struct vr_outcome vr_outcome_of(const struct vr_fitting *fitting, size_t integrand)
{
    const struct vr_draws *draws = fitting->draws;
    const struct vr_pick *pick = &draws->integrands.items[integrand];
    const struct vr_winner *winner = &fitting->contest.winners[integrand];
    struct vr_outcome outcome = {.name = pick->name,
                                 .formula = pick->formula != NULL ? pick->formula : "",
                                 .method = VR_NO_METHOD,
                                 .allowance = VR_NO_ALLOWANCE};

    if (!is_used(winner, draws->folds.cells))
        return outcome;

    struct vr_evidence evidence = vr_evidence_for(&fitting->contest, integrand);
    evidence.most_freedom = fmin(evidence.most_freedom, draws->ess / 4);
    evidence.rough = is_local(winner->mix) || may_hide_a_kink(draws, pick, winner->mix);
    evidence.optional = fitting->judged || fitting->from_search;
    /* Least squares on independent rows keeps the error that its theory gives. */
    if (winner->freedom == 0)
        evidence.unseen = draws->integrand_survey[integrand].unseen;
    outcome.method = winner->method;
    outcome.allowance = vr_allow_for(&evidence);
    return outcome;
}
