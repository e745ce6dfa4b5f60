/* The design matrix of a regression with a yes-or-no response. */
#ifndef VR_MODEL_DESIGN_H
#define VR_MODEL_DESIGN_H

#include "model/target.h"

#define VR_DESIGN_SETTINGS "response success standardise intercept test"

/* Each row is negated where the response is 0, so that its likelihood is link(row . beta). */
struct vr_cases {
    double *values; /* a column after a column */
    size_t rows;
};

struct vr_design {
    struct vr_strings names;
    struct vr_cases training, test; /* the test cases are scaled as the training cases were */
};

int vr_design_read(const struct vr_target_request *request, struct vr_design *design,
                   struct vr_scope *scope);

#endif
