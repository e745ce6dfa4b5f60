#include "io/weights.h"

#include <math.h>

bool vr_has_integration_weights(const struct vr_roles *roles)
{
    return roles->weight != VR_NONE && vr_meta_is(&roles->meta, "weights", "integration");
}

int vr_check_weights(const struct vr_table *table, const struct vr_roles *roles, double *effective,
                     struct vr_scope *scope)
{
    static const char *const kinds[] = {"importance", "step", "integration", NULL};
    const char *kind = vr_meta_get(&roles->meta, "weights");
    bool signs = vr_has_integration_weights(roles);
    double weights[4000], norm = 0, total = 0;

    *effective = (double)table->rows;
    if (roles->weight == VR_NONE)
        return 0;
    if (kind != NULL && !vr_among(kind, kinds))
        return vr_fail(scope,
                       "%s: the weights are of the kind '%s'; declare one kind with vr-cat "
                       "--weights",
                       vr_table_source(table), kind);
    for (size_t first = 0; first < table->rows; first += VR_LENGTH(weights)) {
        size_t rows = vr_min(VR_LENGTH(weights), table->rows - first);

        if (vr_table_read(table, roles->weight, first, rows, weights, scope) != 0)
            return -1;
        for (size_t r = 0; r < rows; r++) {
            if (!isfinite(weights[r]) || (weights[r] < 0 && !signs))
                return vr_fail(scope,
                               "%s: the weight is %g; weights are finite and not negative, "
                               "so take exp() of log weights",
                               vr_table_place(table, first + r, scope), weights[r]);
            total += weights[r];
            norm = hypot(norm, weights[r]);
        }
    }
    if (!(total > 0 && isfinite(total)))
        return vr_fail(scope, "%s: the weights add up to %g; rescale them", vr_table_source(table),
                       total);
    *effective = pow(total / norm, 2);
    return 0;
}
