/*
 * Coordinates z in which the state has mean 0 and unit scale, so that an offset of 1e8 or a scale
 * of 1e-8 does no harm: x = centre + scale (L z), element by element.
 */
#ifndef VR_CONTROL_BASIS_STANDARDISE_H
#define VR_CONTROL_BASIS_STANDARDISE_H

#include "control/data/blocks.h"

struct vr_frame {
    size_t dim;
    double *centre, *scale;
    double *factor; /* L, of the correlations; NULL if they are left in */
};

/*
 * For some coordinates of the surveyed state, or with NULL for all. Correlations stay if `whiten`
 * is not set, or if the draws are too few to measure them.
 */
int vr_frame_fit(struct vr_frame *frame, struct vr_draws *draws,
                 const struct vr_columns *coordinates, bool whiten, struct vr_scope *scope);

void vr_frame_record(const struct vr_frame *frame, struct vr_meta *recipe);
int vr_frame_read(struct vr_frame *frame, const struct vr_meta *recipe, size_t dim,
                  struct vr_scope *scope);

/* Points x become z, and gradients by x become gradients by z. */
void vr_frame_points(const struct vr_frame *frame, struct vr_matrix x, struct vr_matrix z);
void vr_frame_gradients(const struct vr_frame *frame, struct vr_matrix by_x, struct vr_matrix by_z);

#endif
