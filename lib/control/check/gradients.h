/* What the families built on Stein's identity ask of a chain's gradients. */
#ifndef VR_CONTROL_CHECK_GRADIENTS_H
#define VR_CONTROL_CHECK_GRADIENTS_H

#include "control/check/zero_mean.h"
#include "control/data/excerpt.h"

enum { VR_MOST_CROSSED = 50 }; /* coordinates; beyond them only the diagonal of E[z g'] is tested */

/* Unsuited unless every coordinate of the state has a gradient. */
int vr_need_gradients(const struct vr_draws *draws, const char *method, struct vr_scope *scope);

/* Fails unless E[g] = 0 and E[z g'] = -I, as they are if the gradients are right and the density
 * vanishes at the edge of its support. Declared bounds are allowed for. */
int vr_check_gradients(struct vr_draws *draws, struct vr_scope *scope);

/* The parts below read an excerpt of the state, then its gradients, then lp__ if there is one. */

/* How many rows after its state a gradient stands: 0, unless there is clearly a shift. */
int vr_gradient_lag(const struct vr_excerpt *excerpt, size_t dim);

/* For a coordinate standardised alone, the tests of E[g] = 0 and of E[z g] + 1 = 0. */
struct vr_identity {
    struct vr_mean_test mean, spread;
};

int vr_test_identities(struct vr_draws *draws, struct vr_identity *identities,
                       struct vr_scope *scope);

/*
 * Remark on gradients that are not the slope of lp__. If they `met` their own identities, those may
 * show that the fault is in lp__. The excerpt is overwritten.
 */
int vr_compare_with_density(struct vr_draws *draws, struct vr_excerpt *excerpt, bool met,
                            struct vr_scope *scope);

#endif
