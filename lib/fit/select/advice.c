#include "fit/select/advice.h"

#include "fit/select/ladder.h"
#include "io/table/samplers.h"

static const double SLIGHT_GAIN = 2;

/* The gain at which a limit is not worth a note. It is lower where the remedy is dear or unsure. */
static const double ENOUGH_GAIN[VR_LIMITS] = {[VR_BUDGET] = 1000,
                                              [VR_COEFFICIENT_ROOM] = 1000,
                                              [VR_MEMORY] = 1000,
                                              [VR_ROWS] = 5,
                                              [VR_COORDINATES] = 5};

/* Derived columns that gain nothing are mostly noise, as Stan's y_rep is. */
bool vr_is_needy(const struct vr_group *group)
{
    return !group->extra && vr_most_gain_less_than(&group->fitting, SLIGHT_GAIN);
}

void vr_stop_at(struct vr_stops *stops, const struct vr_group *group, enum vr_limit limit,
                const char *advice)
{
    if (stops->advice[limit] == NULL && (!stops->stalled || vr_is_needy(group)))
        stops->advice[limit] = advice;
}

static bool name_limit(const struct vr_groups *groups, const struct vr_stops *stops,
                       enum vr_limit limit)
{
    struct vr_draws *draws = groups->whole.fitting.draws;

    for (size_t g = 0; g < groups->count; g++) {
        const struct vr_group *group = &groups->items[g];
        const char *advice = stops[g].advice[limit];

        if (advice == NULL || !vr_most_gain_less_than(&group->fitting, ENOUGH_GAIN[limit]))
            continue;
        /* The limits of the chain itself are judged by the parameters. */
        if (!group->extra || g == 0)
            vr_remark(draws, "note", "%s", advice);
        else if (limit != VR_ROWS && limit != VR_COORDINATES)
            vr_remark(draws, "note", "for derived columns such as %s, %s",
                      group->integrands.items[group->integrands.count / 2].name, advice);
        else
            continue;
        return true;
    }
    return false;
}

bool vr_name_limits(const struct vr_groups *groups, const struct vr_stops *stops)
{
    bool named = false;

    for (enum vr_limit limit = 0; limit < VR_LIMITS; limit++)
        named |= name_limit(groups, stops, limit);
    return named;
}

static const char *what_to_record(const struct vr_roles *roles)
{
    const char *advice = vr_sampler_of(&roles->meta)->advice;

    if (advice != NULL)
        return advice;
    if (roles->lp != VR_NONE && roles->state.count == 0)
        return "record the gradient of the log density, or name the parameters that lp__ is the "
               "log density of with vr-cat --state";
    if (roles->lp == VR_NONE)
        return "record the gradient of the log density, or at least the log density, as "
               "vr-recipes(7) shows";
    return "record the gradient of the log density as grad_NAME columns, or add it with vr-grad";
}

void vr_explain_no_gain(const struct vr_fitting *fitting, bool tried, const char *reason,
                        bool limited)
{
    struct vr_draws *draws = fitting->draws;

    for (size_t i = 0; i < fitting->contest.integrands; i++)
        if (fitting->contest.winners[i].mix != NULL)
            return;
    if (!tried && reason != NULL)
        vr_remark(draws, "note", "no method applies: %s",
                  vr_meta_has(&draws->remarks, "warning", reason) ? "see the warning" : reason);
    else if (draws->roles.grad == NULL)
        vr_remark(draws, "note", "no method %s this chain; to do better, %s",
                  tried ? "gains on" : "applies to", what_to_record(&draws->roles));
    else if (!limited)
        vr_remark(draws, "note",
                  "no method gains on this chain; a longer one would support more controls");
}
