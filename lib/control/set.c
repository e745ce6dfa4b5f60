#include "control/set.h"

#include <math.h>

#include "control/family.h"

enum { MATRICES_HELD = 16 }; /* one for each cell, and those of the folds being solved */

struct vr_set *vr_set_open(const struct vr_family *family, const struct vr_meta *recipe,
                           struct vr_draws *draws, struct vr_scope *scope)
{
    struct vr_set *set = VR_NEW(scope, struct vr_set, 1);

    if (set == NULL)
        return NULL;
    *set = (struct vr_set){.family = family, .draws = draws, .recipe = *recipe};
    return family->open(set, draws, scope) != 0 || vr_check_memory(scope) != 0 ? NULL : set;
}

int vr_check_set(const struct vr_set *set, struct vr_draws *draws, bool force)
{
    const struct vr_context *context = draws->scope->context;

    if (set->family->check == NULL || set->family->check(set, draws, draws->scope) == 0)
        return 0;
    if (!force || context->exhausted)
        return -1;
    vr_remark(draws, "warning", "a failed check was overridden, so the estimates may be wrong: %s",
              context->message);
    return 0;
}

size_t vr_most_controls(void)
{
    return vr_min(VR_MOST_CONTROLS,
                  (size_t)sqrt(vr_memory_limit() / MATRICES_HELD / sizeof(double)));
}

int vr_check_count(double count, const char *smaller, struct vr_scope *scope)
{
    if (count <= (double)vr_most_controls())
        return 0;
    return vr_too_large(scope, "that is %.15g controls, and memory allows %zu; try %s", count,
                        vr_most_controls(), smaller);
}
