/*
 * Bridge sampling (Meng and Wong 1996) between the draws and normal distributions. Each fold of the
 * draws meets a normal that was fitted to the others, so that every draw serves and none flatters.
 */
#ifndef VR_REPORT_EVIDENCE_BRIDGE_H
#define VR_REPORT_EVIDENCE_BRIDGE_H

#include "model/target.h"
#include "report/evidence/balance.h"

/* The sample's lp must be the target's. */
int vr_weigh_by_bridge(struct vr_balance *balance, const struct vr_sample *sample,
                       const struct vr_target *target, size_t seed, struct vr_scope *scope);

#endif
