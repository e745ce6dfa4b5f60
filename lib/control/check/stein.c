#include "control/check/stein.h"

#include "control/check/boundary.h"
#include "control/check/gradients.h"

/* A wall inside the bound serves as well, since its field is 0 beyond it. */
int vr_check_walls(const struct vr_stein *stein, const struct vr_draws *draws,
                   struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_support support;

    if (vr_support_find(draws, NULL, &support, &local) != 0)
        return -1;
    for (size_t i = 0; i < stein->coordinates.count; i++) {
        size_t j = stein->coordinates.at[i];
        struct vr_bound needed = vr_bound_pressing(support.bounds[j], &draws->state_survey[j]),
                        walled = i < stein->walled ? stein->walls[i].bound : VR_UNBOUNDED;

        if (needed.lower > walled.lower || needed.upper < walled.upper)
            return vr_fail(scope,
                           "the coefficients were fitted without the bound of %s at %g, and would "
                           "bias the estimates; fit them to a chain that declares it with vr-cat "
                           "--bounds",
                           vr_state_name(draws, j),
                           needed.lower > walled.lower ? needed.lower : needed.upper);
    }
    return 0;
}

int vr_check_stein(const struct vr_stein *stein, struct vr_draws *draws, struct vr_scope *scope)
{
    if (vr_check_walls(stein, draws, scope) != 0 || vr_check_gradients(draws, scope) != 0)
        return -1;
    return vr_check_boundary(draws, stein->source, scope);
}
