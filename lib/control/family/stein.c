/* Stein's polynomial controls, from the gradients that the chain recorded. */
#include "control/check/stein.h"
#include "control/check/gradients.h"
#include "control/stein/polynomials.h"

static int plan(struct vr_draws *draws, const struct vr_choice *choice, struct vr_meta *recipe,
                struct vr_scope *scope)
{
    if (vr_need_gradients(draws, "stein", scope) != 0 || vr_need_state(draws, "stein", scope) != 0)
        return -1;
    return vr_polynomials_plan(&vr_recorded_gradients, draws, choice, recipe, scope);
}

static int open_set(struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    if (vr_need_gradients(draws, "stein", scope) != 0)
        return -1;
    return vr_polynomials_open(&vr_recorded_gradients, set, draws, scope);
}

static int check(const struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    return vr_check_stein(set->stein, draws, scope);
}

static const struct vr_ladder ladders[] = {
    /* Beyond order 1, these would pull an unadjusted chain towards another value. */
    {.turn = 20,
     .conditions = VR_IF_UNADJUSTED | VR_IF_GRADIENTS | VR_IF_STUNTED,
     .first = 1,
     .last = 1},
    {.turn = 100,
     .conditions = VR_IF_EXACT_TARGET | VR_IF_GRADIENTS,
     .first = 1,
     .last = 4,
     .wild_order = 4},
    {.turn = 110,
     .conditions = VR_IF_EXACT_TARGET | VR_IF_GRADIENTS | VR_IF_STUNTED,
     .setting = "terms=diagonal",
     .first = 2,
     .last = 3},
    {.turn = 120,
     .conditions = VR_IF_EXACT_TARGET | VR_IF_GRADIENTS | VR_IF_ROOM_TO_GAIN,
     .setting = "field=full",
     .first = 2,
     .last = 3},
    {.turn = 130,
     .conditions = VR_IF_EXACT_TARGET | VR_IF_GRADIENTS,
     .setting = "field=full",
     .first = 5,
     .last = 5,
     .most_coordinates = 2,
     .wild_order = 4,
     .least_gain = VR_EXACT_GAIN},
    {0},
};

const struct vr_family vr_family_stein = {
    .name = "stein",
    .settings = VR_POLYNOMIAL_SETTINGS,
    .assumes_support = true,
    .ladders = ladders,
    .plan = plan,
    .open = open_set,
    .check = check,
};
