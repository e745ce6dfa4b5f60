#ifndef VR_MODEL_COORDINATES_H
#define VR_MODEL_COORDINATES_H

#include "base/names.h"
#include "model/target.h"

/* x1, x2, ..., or the names in the setting "names". */
const char *const *vr_coordinate_names(const struct vr_meta *settings, size_t dim,
                                       struct vr_scope *scope);

/*
 * The names that a model's formulas may use: those of the setting "names", or else x1 to xd.
 * If `dim` is 0, d is the highest index in `formula`.
 */
struct vr_names *vr_coordinates_for(const char *formula, size_t dim, const struct vr_meta *settings,
                                    struct vr_scope *scope);

#endif
