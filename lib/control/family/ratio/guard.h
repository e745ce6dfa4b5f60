/* Whether the ratio family's controls have mean zero on a chain. */
#ifndef VR_CONTROL_FAMILY_RATIO_GUARD_H
#define VR_CONTROL_FAMILY_RATIO_GUARD_H

#include "control/family.h"

/* The effective number of draws beyond each of some cuts. */
int vr_ratio_count_beyond(const struct vr_set *set, const double *cuts, size_t count,
                          double *beyond, struct vr_scope *scope);

/* Set *objection to why this set's controls may not have mean zero on its draws, or to NULL. It
 * is stricter while `choosing` a cut. */
int vr_ratio_guard(const struct vr_set *set, bool choosing, const char **objection,
                   struct vr_scope *scope);

#endif
