#include "fit/statistic/fit.h"

#include <math.h>

#include "base/number.h"
#include "fit/select/parameters.h"
#include "fit/statistic/controls.h"
#include "fit/statistic/plan.h"
#include "fit/statistic/record.h"
#include "fit/statistic/reuse.h"
#include "fit/statistic/settle.h"
#include "fit/statistic/threshold.h"

struct listing {
    const struct vr_coefficients *coefficients;
    struct vr_variable_fit *variables; /* one for every integrand, at first */
    struct vr_names taken;             /* by the integrands */
    const bool *wanted; /* the integrands whose sds and quantiles are fitted; NULL for all */
    struct vr_scope *scope;
};

static int add_statistic(const struct listing *listing, size_t integrand, const char *title,
                         struct vr_statistic_fit statistic)
{
    const struct vr_coefficients *coefficients = listing->coefficients;
    struct vr_variable_fit *variable = &listing->variables[integrand];
    const char *name = coefficients->outcomes[statistic.subject].name;
    const char *method = coefficients->outcomes[integrand].method;

    if (coefficients->adjustments[integrand].controls.places == 0 ||
        (listing->wanted != NULL && !listing->wanted[statistic.subject]) ||
        vr_names_find(&listing->taken, vr_statistic_column(title, name, listing->scope)) != VR_NONE)
        return 0;
    if (statistic.kind == VR_OF_THRESHOLD)
        method = vr_format(listing->scope, "%s with a jump", method);
    statistic.outcome = (struct vr_outcome){.name = name, .formula = title, .method = method};
    statistic.coefficients =
        VR_NEW(listing->scope, double, vr_stored_fits(&coefficients->folds) * VR_MOST_OWN_CONTROLS);
    if (VR_RESERVE(listing->scope, variable->statistics, variable->count + 1) != 0)
        return -1;
    variable->statistics[variable->count++] = statistic;
    return vr_check_memory(listing->scope);
}

static int list_quantiles(struct listing *listing, const struct vr_picks *integrands,
                          struct vr_statistic_fits *fits)
{
    struct vr_text list = {.scope = listing->scope};
    size_t count, shown = vr_shown_integrands(integrands);
    const double *probabilities = vr_quantiles_parse(fits->quantiles, &count, listing->scope);

    if (probabilities == NULL)
        return -1;
    for (size_t i = 0; i < shown; i++)
        if (vr_names_add(&listing->taken, integrands->items[i].name) != 0)
            return -1;
    for (size_t i = 0; i < shown; i++)
        if (add_statistic(listing, i, VR_SD,
                          (struct vr_statistic_fit){.kind = VR_OF_SPREAD, .subject = i}) != 0)
            return -1;
    for (size_t k = 0; k < count; k++) {
        struct vr_statistic_fit quantile = {.kind = VR_OF_QUANTILE,
                                            .probability = probabilities[k]};
        const char *title = vr_quantile_name(probabilities[k], listing->scope);

        for (; quantile.subject < shown; quantile.subject++)
            if (add_statistic(listing, quantile.subject, title, quantile) != 0)
                return -1;
        vr_text_put(&list, k > 0 ? "," : "");
        vr_text_number(&list, probabilities[k]);
    }
    fits->quantiles = vr_text_string(&list);
    return 0;
}

static int list_thresholds(const struct listing *listing, const struct vr_fitting *fitting)
{
    const struct vr_draws *draws = fitting->draws;

    for (size_t i = 0; i < draws->integrands.count; i++) {
        struct vr_statistic_fit threshold = {.kind = VR_OF_THRESHOLD,
                                             .subject = i,
                                             .rival = sqrt(fitting->contest.winners[i].score)};
        size_t margin = vr_margin_of(draws, i, &threshold.point);

        if (margin != VR_NONE && vr_has_field(listing->coefficients, margin) &&
            add_statistic(listing, margin, VR_THRESHOLD, threshold) != 0)
            return -1;
    }
    return 0;
}

/* A mass of derived columns, such as log_lik, would take most of the time, and is seldom read. */
static int pass_over_derived(struct listing *listing, const struct vr_draws *draws,
                             struct vr_meta *document)
{
    const char *first = NULL;

    if ((listing->wanted = vr_find_parameters(draws, listing->scope)) == NULL)
        return -1;
    for (size_t i = 0; first == NULL && i < draws->integrands.count; i++)
        if (!listing->wanted[i] && listing->coefficients->adjustments[i].controls.places > 0)
            first = draws->integrands.items[i].name;
    if (first != NULL)
        vr_meta_add(document, "note",
                    "the sds and quantiles of the derived columns, such as %s, are plain; to "
                    "sharpen some, name them with -f",
                    first);
    return 0;
}

int vr_fit_statistics(const struct vr_fitting *fitting, const struct vr_coefficients *coefficients,
                      const char *quantiles, struct vr_meta *document)
{
    VR_LOCAL(local, fitting->scope);
    const struct vr_draws *draws = fitting->draws;
    size_t q = draws->integrands.count;
    struct listing listing = {.coefficients = coefficients,
                              .variables = VR_NEW(&local, struct vr_variable_fit, q),
                              .taken.list.scope = &local,
                              .scope = &local};
    struct vr_statistic_fits fits = {.quantiles = quantiles, .variables = listing.variables};
    bool chosen = fitting->from_search || vr_wants_search(fitting->request);
    bool named = fitting->request->integrands.count > 0;

    if (fits.variables == NULL ||
        (quantiles != NULL && !named && pass_over_derived(&listing, draws, document) != 0) ||
        (fits.quantiles != NULL && list_quantiles(&listing, &draws->integrands, &fits) != 0) ||
        (chosen && list_thresholds(&listing, fitting) != 0))
        return -1;
    for (size_t i = 0; i < q; i++) {
        fits.variables[i].integrand = i;
        if (fits.variables[i].count > 0)
            fits.variables[fits.count++] = fits.variables[i];
    }
    if (vr_plan_variables(&fits, coefficients, draws, &local) != 0 ||
        vr_settle_statistics(&fits, coefficients, draws, true, &local) != 0)
        return -1;
    return vr_statistic_fits_record(&fits, coefficients, document);
}
