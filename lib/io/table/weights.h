/* The weight__ column. */
#ifndef VR_IO_TABLE_WEIGHTS_H
#define VR_IO_TABLE_WEIGHTS_H

#include "io/table/roles.h"

/*
 * The table with its repeat counts expanded. `request` is NULL, or KIND, COLUMN or KIND=COLUMN, and
 * overrules "# weights:". The kinds are counts, importance, log, step and none.
 */
struct vr_table *vr_settle_weights(struct vr_table *table, const char *request,
                                   struct vr_scope *scope);

/* What the name of a column suggests, in any case and spelling: Weight, log_w, importance.wt. */
enum vr_weight_name { VR_NO_WEIGHTS, VR_WEIGHTS, VR_LOG_WEIGHTS };
enum vr_weight_name vr_weight_name(const char *name);

/* Add importance weights, `shifted` so that the largest is 1. The logarithms are overwritten. */
int vr_add_log_weights(struct vr_table *table, double *logarithms, bool shifted);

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
