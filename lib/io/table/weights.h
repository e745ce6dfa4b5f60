/* The weight__ column. */
#ifndef VR_IO_TABLE_WEIGHTS_H
#define VR_IO_TABLE_WEIGHTS_H

#include "io/table/roles.h"

/*
 * The table with its repeat counts expanded. `request` is NULL, or KIND, COLUMN or KIND=COLUMN, and
 * overrules "# weights:". The kinds are counts, importance, step and none.
 */
struct vr_table *vr_settle_weights(struct vr_table *table, const char *request,
                                   struct vr_scope *scope);

/* Whether the weights are the signed ones of vr-cv --weights. */
bool vr_has_integration_weights(const struct vr_roles *roles);

/*
 * Fail unless the weights, if there are any, are of a known kind, finite, positive in sum and, but
 * for integration weights, never negative. Gives Kish's count of equal weights
 * that would be as good.
 */
int vr_check_weights(const struct vr_table *table, const struct vr_roles *roles, double *effective,
                     struct vr_scope *scope);

#endif
