/* Fitting the nodes of a model, by least squares, to the gradients of a sample. */
#ifndef VR_CONTROL_FAMILY_HUBS_MODEL_FIT_H
#define VR_CONTROL_FAMILY_HUBS_MODEL_FIT_H

#include "control/family/hubs/model.h"

/* Fill the fits of a model that has been laid out. The study's gradients are cleaned in place, and
 * `left` gets what the model does not explain of them. */
int vr_hub_model_fit(const struct vr_hub_model *model, const struct vr_study *study,
                     struct vr_matrix left, struct vr_scope *scope);

#endif
