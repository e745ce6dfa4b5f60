#include "control/check/log_density.h"

#include "chain/stan/metric.h"
#include "control/check/rounding.h"
#include "io/table/samplers.h"

int vr_need_density(const struct vr_draws *draws, const char *method, struct vr_scope *scope)
{
    if (draws->roles.lp == VR_NONE)
        return vr_unsuited(scope, "%s needs the log density, as lp__; add it with vr-cat --lp",
                           method);
    if (draws->roles.weight != VR_NONE || vr_is_unadjusted(&draws->roles.meta))
        return vr_unsuited(scope,
                           "%s needs draws from the density itself, neither weighted nor "
                           "unadjusted; use -m stein",
                           method);
    return 0;
}

int vr_judge_density(struct vr_draws *draws, const char **objection, struct vr_scope *scope)
{
    *objection = vr_meta_get(&draws->roles.meta, VR_WRONG_STATE);
    if (*objection != NULL)
        return 0;
    if (vr_judge_rounding(draws, true, objection, scope) != 0)
        return -1;
    if (*objection != NULL)
        vr_remark(draws, "warning", "%s", *objection);
    return 0;
}
