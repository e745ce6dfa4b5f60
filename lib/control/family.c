#include "control/family.h"

#include "base/nearest.h"

extern const struct vr_family vr_family_stein, vr_family_legendre, vr_family_hermite,
    vr_family_martingale, vr_family_poisson, vr_family_ratio, vr_family_kernel, vr_family_fourier,
    vr_family_spline, vr_family_strata, vr_family_columns, vr_family_hubs;

/* Given an order but no method, vr-fit takes the first that suits the chain. */
static const struct vr_family *const families[] = {
    &vr_family_stein,   &vr_family_legendre, &vr_family_hermite, &vr_family_martingale,
    &vr_family_poisson, &vr_family_ratio,    &vr_family_kernel,  &vr_family_fourier,
    &vr_family_spline,  &vr_family_strata,   &vr_family_columns, &vr_family_hubs,
};

struct vr_strings vr_family_names(struct vr_scope *scope)
{
    return vr_registry_names(families, VR_LENGTH(families), scope);
}

const struct vr_family *vr_family_find(const char *name, struct vr_scope *scope)
{
    return vr_registry_find(families, VR_LENGTH(families), "method", name, scope);
}
