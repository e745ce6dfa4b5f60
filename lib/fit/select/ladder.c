#include "fit/select/ladder.h"

/* Once every integrand has gained this much, only higher orders can add to it. */
static const double AMPLE_GAIN = 1000;
/* A last resort is tried only while most have gained less than this. */
static const double LITTLE_GAIN = 10;
/* A wild order has to win by this much more than others do. */
static const double WILD_MARGIN = 2;

const struct vr_ladder *vr_next_ladder(const struct vr_ladder *after,
                                       const struct vr_family **family, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_strings names = vr_family_names(&local);
    const struct vr_ladder *next = NULL;
    bool passed = false; /* `after`, in the list, which settles a tie */

    for (size_t i = 0; i < names.count; i++) {
        const struct vr_family *owner = vr_family_find(names.items[i], scope);

        for (const struct vr_ladder *own = owner->ladders; own != NULL && own->turn > 0; own++) {
            if ((after == NULL || own->turn + passed > after->turn) &&
                (next == NULL || own->turn < next->turn)) {
                next = own;
                *family = owner;
            }
            passed |= own == after;
        }
    }
    return next;
}

bool vr_has_room_to_gain(const struct vr_fitting *fitting, double ample)
{
    for (size_t i = 0; i < fitting->contest.integrands; i++) {
        const struct vr_winner *winner = &fitting->contest.winners[i];

        if (!fitting->barred[i] && !vr_is_exact(winner) &&
            winner->score * ample > winner->plain_score)
            return true;
    }
    return false;
}

bool vr_most_gain_less_than(const struct vr_fitting *fitting, double gain)
{
    size_t adjustable = 0, less = 0;

    for (size_t i = 0; i < fitting->contest.integrands; i++) {
        const struct vr_winner *winner = &fitting->contest.winners[i];

        adjustable += !fitting->barred[i];
        less += !fitting->barred[i] && winner->score * gain > winner->plain_score;
    }
    return 2 * less > adjustable;
}

bool vr_ladder_applies(const struct vr_ladder *ladder, const struct vr_fitting *fitting,
                       size_t highest_order)
{
    const struct vr_roles *roles = &fitting->draws->roles;
    unsigned has = (roles->grad != NULL ? VR_IF_GRADIENTS : VR_IF_NO_GRADIENTS) |
                   (vr_is_unadjusted(&roles->meta) ? VR_IF_UNADJUSTED : VR_IF_EXACT_TARGET) |
                   (vr_has_room_to_gain(fitting, AMPLE_GAIN) ? VR_IF_ROOM_TO_GAIN : 0) |
                   (vr_most_gain_less_than(fitting, LITTLE_GAIN) ? VR_IF_LITTLE_GAINED : 0) |
                   (highest_order < 2 ? VR_IF_STUNTED : 0);

    return (ladder->conditions & ~has) == 0;
}

static int add_set(struct vr_fitting *fitting, const char *name, const char *setting, size_t order,
                   struct vr_mix *mix)
{
    struct vr_meta *settings = VR_NEW(fitting->scope, struct vr_meta, 1);
    const struct vr_set *set;

    if (settings == NULL)
        return -1;
    settings->scope = fitting->scope;
    if (setting != NULL)
        vr_meta_add_line(settings, setting, '=');
    vr_meta_copy(settings, &fitting->request->settings, NULL);

    struct vr_choice choice = {.order = order,
                               .settings = settings,
                               .controls = &fitting->request->controls,
                               .force = fitting->request->force};
    if (vr_prepare_set(fitting, vr_family_find(name, fitting->scope), &choice, &set) != 0)
        return -1;
    if (set == NULL)
        return vr_unsuited(fitting->scope, "%s", "");
    vr_mix_add(mix, set);
    return 0;
}

int vr_ladder_prepare(const struct vr_family *family, const struct vr_ladder *ladder, size_t order,
                      const struct vr_set *latest, struct vr_fitting *fitting, struct vr_mix *mix)
{
    if (ladder->beside_order > 0) {
        if (add_set(fitting, ladder->beside, NULL, ladder->beside_order, mix) != 0)
            return -1;
    } else if (ladder->beside != NULL) {
        if (latest == NULL || !vr_equal(latest->family->name, ladder->beside))
            return vr_unsuited(fitting->scope, "%s", "");
        vr_mix_add(mix, latest);
    }
    return add_set(fitting, family->name, ladder->setting, order, mix);
}

void vr_ladder_set_terms(const struct vr_ladder *ladder, size_t order, double margin,
                         struct vr_fitting *fitting)
{
    bool wild = ladder->wild_order > 0 && order >= ladder->wild_order;

    fitting->least_gain = ladder->least_gain;
    fitting->contest.margin = margin * (wild ? WILD_MARGIN : 1);
}

bool vr_ladder_is_expected(const struct vr_ladder *ladder)
{
    return (ladder->conditions & (VR_IF_GRADIENTS | VR_IF_UNADJUSTED)) != 0;
}
