#include "fit/select/ladder.h"

/* From this order, much of what Stein's polynomials leave lies in unseen tails. */
enum { WILD_ORDER = 4 };

/* Once every integrand has gained this much, only higher orders can add to it. */
static const double AMPLE_GAIN = 1000;
/* A wild order has to win by this much more than others do. */
static const double WILD_MARGIN = 2;

enum needs {
    GRADIENTS = 1,
    NO_GRADIENTS = 2,
    UNADJUSTED = 4,
    EXACT_TARGET = 8,
    ROOM_TO_GAIN = 16,
    STUNTED = 32,
    ONLY_IF_EXACT = 64
};

static const struct vr_ladder ladders[] = {
    /* Beyond order 1, Stein's controls would pull an unadjusted chain towards another value. */
    {"martingale", NULL, 1, 4, UNADJUSTED, 0, 0, 0, NULL},
    {"stein", NULL, 1, 1, UNADJUSTED | GRADIENTS | STUNTED, 0, 0, 0, NULL},

    {"stein", NULL, 1, WILD_ORDER, EXACT_TARGET | GRADIENTS, 0, 0, 0, NULL},
    {"stein", "terms=diagonal", 2, 3, EXACT_TARGET | GRADIENTS | STUNTED, 0, 0, 0, NULL},
    {"stein", "field=full", 2, 3, EXACT_TARGET | GRADIENTS | ROOM_TO_GAIN, 0, 0, 0, NULL},
    {"stein", "field=full", 5, 5, EXACT_TARGET | GRADIENTS | ONLY_IF_EXACT, 2, 0, 0, NULL},
    {"kernel", "centres=15", 2, 2, EXACT_TARGET | GRADIENTS | ROOM_TO_GAIN, 5, 2, 2e3, NULL},
    {"kernel", "centres=40", 2, 2, EXACT_TARGET | GRADIENTS | ROOM_TO_GAIN, 12, 2, 4e3,
     "try -m kernel"},
    {"poisson", NULL, 1, 1, EXACT_TARGET | ROOM_TO_GAIN, 0, 0, 4e4, NULL},
    {"poisson", NULL, 1, 1, EXACT_TARGET | GRADIENTS | ROOM_TO_GAIN, 12, 2, 4e4, NULL},

    {"legendre", NULL, 1, 16, EXACT_TARGET | NO_GRADIENTS, 0, 0, 0, NULL},
    {"spline", NULL, 8, 8, EXACT_TARGET | NO_GRADIENTS | ROOM_TO_GAIN, 0, 0, 0, NULL},
    {"hermite", NULL, 1, 6, EXACT_TARGET | NO_GRADIENTS, 0, 0, 0, NULL},
    {"martingale", NULL, 1, 2, EXACT_TARGET | NO_GRADIENTS | ROOM_TO_GAIN, 0, 0, 0, NULL},
    {"ratio", NULL, 1, 3, EXACT_TARGET | NO_GRADIENTS | ROOM_TO_GAIN, 100, 0, 1e4,
     "add gradients with vr-grad"},
};

const struct vr_ladder *vr_ladder_at(size_t index)
{
    return index < VR_LENGTH(ladders) ? &ladders[index] : NULL;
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

bool vr_ladder_applies(const struct vr_ladder *ladder, const struct vr_fitting *fitting,
                       size_t highest_order)
{
    const struct vr_roles *roles = &fitting->draws->roles;
    unsigned has = (roles->grad != NULL ? GRADIENTS : NO_GRADIENTS) |
                   (vr_is_unadjusted(&roles->meta) ? UNADJUSTED : EXACT_TARGET) |
                   (vr_has_room_to_gain(fitting, AMPLE_GAIN) ? ROOM_TO_GAIN : 0) |
                   (highest_order < 2 ? STUNTED : 0) | ONLY_IF_EXACT;

    return (ladder->needs & ~has) == 0;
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

int vr_ladder_prepare(const struct vr_ladder *ladder, size_t order, struct vr_fitting *fitting,
                      struct vr_mix *mix)
{
    if (ladder->stein_order > 0 && add_set(fitting, "stein", NULL, ladder->stein_order, mix) != 0)
        return -1;
    return add_set(fitting, ladder->family, ladder->setting, order, mix);
}

void vr_ladder_set_terms(const struct vr_ladder *ladder, size_t order, double margin,
                         struct vr_fitting *fitting)
{
    bool wild = (ladder->needs & GRADIENTS) && order >= WILD_ORDER;

    fitting->least_gain = ladder->needs & ONLY_IF_EXACT ? VR_EXACT_GAIN : 0;
    fitting->contest.margin = margin * (wild ? WILD_MARGIN : 1);
}

bool vr_ladder_is_expected(const struct vr_ladder *ladder)
{
    return (ladder->needs & (GRADIENTS | UNADJUSTED)) != 0;
}
