/* Looking for a flat side of the draws, at any angle. */
#ifndef VR_CONTROL_CHECK_FACETS_H
#define VR_CONTROL_CHECK_FACETS_H

#include "control/basis/standardise.h"

/* Give a vector a length of 1. */
void vr_make_unit(size_t dim, double *u);

/*
 * Fill the columns with unit vectors, in the z of a whitened frame, along which the draws end
 * sooner than they do nearby. Any cloud has such facets; a wall makes one that is nearer than
 * chance would. Some may be the same.
 */
int vr_find_facets(const struct vr_frame *frame, const struct vr_draws *draws,
                   struct vr_matrix normals, struct vr_scope *scope);

#endif
