#include "control/check/gradients.h"

#include <stdlib.h>

#include "control/check/against_density.h"
#include "control/check/identities.h"
#include "control/check/rounding.h"
#include "control/check/row_shift.h"
#include "io/table/own_names.h"

int vr_need_gradients(const struct vr_draws *draws, const char *method, struct vr_scope *scope)
{
    for (size_t j = 0; draws->roles.grad == NULL && j < draws->roles.state.count; j++) {
        const char *name = vr_record_name(draws->table, "grad", vr_state_name(draws, j), scope);

        if (vr_table_find(draws->table, name) == VR_NONE)
            return vr_unsuited(scope,
                               "%s needs gradients, and there is no column %s; add them with "
                               "vr-grad, or try -m poisson or -m ratio",
                               method, name);
    }
    if (draws->roles.grad == NULL)
        return vr_unsuited(scope,
                           "%s needs gradients, and there are no grad_NAME columns; give Stan's "
                           "diagnostic files too, or add them with vr-grad",
                           method);
    return 0;
}

static int read_excerpt(const struct vr_draws *draws, struct vr_excerpt *excerpt,
                        struct vr_scope *scope)
{
    const struct vr_roles *roles = &draws->roles;
    struct vr_needs needs = {0};

    vr_need(&needs, roles->state.at, roles->state.count, scope);
    vr_need(&needs, roles->grad, roles->state.count, scope);
    vr_need(&needs, &roles->lp, roles->lp != VR_NONE, scope);
    return vr_excerpt_read(excerpt, draws->table, needs.columns, scope);
}

int vr_check_gradients(struct vr_draws *draws, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_excerpt excerpt;
    const char *too_coarse;

    if (vr_meta_get(&draws->checked, "gradients") != NULL)
        return 0;
    if (read_excerpt(draws, &excerpt, &local) != 0 ||
        vr_judge_rounding(draws, false, &too_coarse, &local) != 0)
        return -1;

    int lag = vr_gradient_lag(&excerpt, draws->roles.state.count);
    if (lag != 0)
        return vr_fail(scope,
                       "the controls would not have mean zero: the gradients are shifted, and each "
                       "belongs to the draw %d row%s %s it; write each gradient on the row of its "
                       "own draw (--force overrides)",
                       abs(lag), abs(lag) > 1 ? "s" : "", lag > 0 ? "above" : "below");

    int doubtful = vr_check_identities(draws, scope);
    if (doubtful < 0)
        return -1;
    if (too_coarse != NULL)
        return vr_unsuited(scope, "%s", too_coarse);
    vr_meta_set(&draws->checked, "gradients", "");

    bool met = !doubtful && !vr_is_unadjusted(&draws->roles.meta);
    return draws->roles.lp == VR_NONE ? 0 : vr_compare_with_density(draws, &excerpt, met, scope);
}
