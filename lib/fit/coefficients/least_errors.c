#include "fit/coefficients/least_errors.h"

#include <math.h>

#include "control/data/column_stats.h"

static bool uses(const struct vr_adjustment *adjustment, size_t first, size_t count)
{
    for (size_t s = 0; s < adjustment->controls.count; s++) {
        struct vr_span span = adjustment->controls.items[s];

        if (span.first < first + count && first < span.first + span.count)
            return true;
    }
    return false;
}

double *vr_least_errors(const struct vr_coefficients *coefficients, const struct vr_draws *draws,
                        struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_mix *mix = &coefficients->mix;
    double *least = VR_NEW(scope, double, coefficients->integrands);
    const struct vr_family *asked = NULL;
    const double *errors = NULL;
    struct vr_draws own = *draws; /* since the folds may be those of more rows than these */

    own.scope = &local;
    own.firsts = NULL;
    for (size_t s = 0, first = 0; least != NULL && s < mix->set_count;
         first += mix->sets[s++]->count) {
        const struct vr_set *set = mix->sets[s];

        if (set->family->least_errors == NULL)
            continue;
        if (set->family != asked &&
            (vr_draws_fold(&own, 1) != 0 || vr_draws_survey(&own) != 0 ||
             (errors = set->family->least_errors(set, &own, &local)) == NULL))
            return NULL;
        asked = set->family;
        for (size_t i = 0; i < coefficients->integrands; i++) {
            const struct vr_survey *survey = &own.integrand_survey[i];
            double ess = (double)own.table->rows / survey->time;

            if (vr_is_adjustable(&own, i) && uses(&coefficients->adjustments[i], first, set->count))
                least[i] = fmax(least[i], errors[i] * ess / survey->sd);
        }
    }
    return least;
}
