/* Testing the identities that true gradients meet: E[g] = 0 and E[z g'] = -I. */
#ifndef VR_CONTROL_CHECK_IDENTITIES_H
#define VR_CONTROL_CHECK_IDENTITIES_H

#include "control/check/zero_mean.h"
#include "control/stein/source.h"

enum { VR_MOST_CROSSED = 50 }; /* coordinates; beyond them only the diagonal of E[z g'] is tested */

enum vr_judgement { VR_MET, VR_IN_DOUBT, VR_MISSED };

/* Returns the verdict on the gradients of a source, or -1. */
int vr_judge_identities(struct vr_draws *draws, const struct vr_gradient_source *source,
                        struct vr_scope *scope);

/* Likewise on the recorded ones, but a miss is a failure and a doubt is a warning. */
int vr_check_identities(struct vr_draws *draws, struct vr_scope *scope);

/* For a coordinate standardised alone, the tests of E[g] = 0 and of E[z g] + 1 = 0. */
struct vr_identity {
    struct vr_mean_test mean, spread;
};

int vr_test_identities(struct vr_draws *draws, struct vr_identity *identities,
                       struct vr_scope *scope);

#endif
