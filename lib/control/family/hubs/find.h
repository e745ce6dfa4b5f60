/* Which coordinates govern the spread of others: from the draws and gradients alone. */
#ifndef VR_CONTROL_FAMILY_HUBS_FIND_H
#define VR_CONTROL_FAMILY_HUBS_FIND_H

#include "control/family/hubs/study.h"

/* Give a study the hubs that its sample and lines show. There may be none. */
int vr_find_hubs(struct vr_study *study, struct vr_scope *scope);

/*
 * A model takes away the noise that hides a weak hub. Given what it leaves of the gradients that it
 * has cleaned, add any hub that now shows. Returns how many were added, 0 or 1; or -1.
 */
int vr_find_missed_hub(struct vr_study *study, struct vr_matrix left, struct vr_scope *scope);

#endif
