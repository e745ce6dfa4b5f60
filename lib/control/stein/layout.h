/* Placing the operator's frame and walls: from draws, or from a recipe. */
#ifndef VR_CONTROL_STEIN_LAYOUT_H
#define VR_CONTROL_STEIN_LAYOUT_H

#include "control/stein/operator.h"

enum vr_stein_options {
    VR_WHITEN = 1,     /* as for vr_frame_fit() */
    VR_TUNE_WALLS = 2, /* for gain; untuned, their factors level off, which suits a test */
};

/* Fit the frame, and a wall at each bound near the surveyed draws. */
int vr_stein_fit(struct vr_stein *stein, struct vr_draws *draws, unsigned options,
                 struct vr_scope *scope);

void vr_stein_record(const struct vr_stein *stein, const struct vr_draws *draws,
                     struct vr_meta *recipe);
int vr_stein_read(struct vr_stein *stein, const struct vr_draws *draws,
                  const struct vr_meta *recipe, struct vr_scope *scope);

#endif
