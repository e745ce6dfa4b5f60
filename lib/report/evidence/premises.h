/* What must be true of a run for its evidence to be estimated, and what has to be taken on trust.
 */
#ifndef VR_REPORT_EVIDENCE_PREMISES_H
#define VR_REPORT_EVIDENCE_PREMISES_H

#include "control/data/draws.h"
#include "model/target.h"

/* Survey the draws. Fails unless they are plain, exact draws that have a state and a finite lp__,
 * are enough, and have mixed; milder doubts become remarks. */
int vr_check_premises(struct vr_draws *draws, struct vr_scope *scope);

/* Remark on the constants that the density may lack, and on its scale. `target` may be NULL. */
void vr_remark_on_meaning(struct vr_draws *draws, const struct vr_target *target);

#endif
