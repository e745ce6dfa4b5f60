#include "control/family.h"

#include "base/nearest.h"

/*
 * X(name) stands for vr_family_name, in family/. Given an order but no method, vr-fit takes the
 * first that suits the chain.
 */
#define FAMILIES(X) \
    X(stein)        \
    X(legendre)     \
    X(hermite)      \
    X(martingale)   \
    X(poisson)      \
    X(ratio)        \
    X(kernel)       \
    X(fourier)      \
    X(spline)       \
    X(strata)       \
    X(columns)      \
    X(hubs)         \
    X(tailored)     \
    X(density)

#define DECLARE(name) extern const struct vr_family vr_family_##name;
#define ADDRESS(name) &vr_family_##name,

FAMILIES(DECLARE)
static const struct vr_family *const families[] = {FAMILIES(ADDRESS)};

struct vr_strings vr_family_names(struct vr_scope *scope)
{
    return vr_registry_names(families, VR_LENGTH(families), scope);
}

const struct vr_family *vr_family_find(const char *name, struct vr_scope *scope)
{
    return vr_registry_find(families, VR_LENGTH(families), "method", name, scope);
}

void vr_decline(struct vr_meta *recipe, const struct vr_draws *draws, const char *reason)
{
    vr_meta_set(recipe, "declined",
                vr_meta_has(&draws->remarks, "warning", reason) ? "see the warning" : reason);
}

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
