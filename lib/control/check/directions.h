/* Lines along which a density is often bounded: each coordinate, sums and differences, the total.
 */
#ifndef VR_CONTROL_CHECK_DIRECTIONS_H
#define VR_CONTROL_CHECK_DIRECTIONS_H

#include "control/basis/standardise.h"

struct vr_directions {
    const struct vr_frame *frame;
    struct vr_matrix along; /* a column for each, to multiply z; the coordinates come first */
    size_t *coordinate;     /* the first that each involves */
};

/* The frame is of the whole state. */
int vr_directions_list(struct vr_directions *directions, const struct vr_frame *frame,
                       struct vr_scope *scope);

/* How far each row lies along each. The first inputs are the state, and the first scratch columns
 * are left with z and then the result. */
struct vr_matrix vr_directions_project(const struct vr_directions *directions,
                                       const struct vr_rows *rows);

/* How far the draws reach from the centre: backwards and forwards along each. */
double *vr_directions_extremes(const struct vr_directions *directions, const struct vr_draws *draws,
                               struct vr_scope *scope);

#endif
