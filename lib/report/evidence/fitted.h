/*
 * The integral from the draws alone (Gelfand and Dey 1994). If q is a density that is 0 wherever
 * the true one is, the mean of q / exp(lp) over the draws is one over the integral. Here q is a
 * density fitted to lp, on a region that the draws fill, so that this ratio hardly varies.
 */
#ifndef VR_REPORT_EVIDENCE_FITTED_H
#define VR_REPORT_EVIDENCE_FITTED_H

#include "report/evidence/balance.h"
#include "report/evidence/surface.h"

int vr_weigh_by_fit(struct vr_balance *balance, const struct vr_sample *sample,
                    const struct vr_surface *surface, size_t seed, struct vr_scope *scope);

#endif
