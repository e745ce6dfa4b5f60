/* Testing the identities that true gradients meet: E[g] = 0 and E[z g'] = -I. */
#ifndef VR_CONTROL_CHECK_IDENTITIES_H
#define VR_CONTROL_CHECK_IDENTITIES_H

#include "control/check/zero_mean.h"

enum { VR_MOST_CROSSED = 50 }; /* coordinates; beyond them only the diagonal of E[z g'] is tested */

/* Fails if they are clearly missed, and warns and returns 1 if that is in doubt. */
int vr_check_identities(struct vr_draws *draws, struct vr_scope *scope);

/* For a coordinate standardised alone, the tests of E[g] = 0 and of E[z g] + 1 = 0. */
struct vr_identity {
    struct vr_mean_test mean, spread;
};

int vr_test_identities(struct vr_draws *draws, struct vr_identity *identities,
                       struct vr_scope *scope);

#endif
