/* Which names are elements of one array: theta[1,2], theta.1.2, theta_1 and theta1 are of theta. */
#ifndef VR_BASE_ARRAYS_H
#define VR_BASE_ARRAYS_H

#include "base/names.h"

struct vr_arrays {
    struct vr_names names; /* of the arrays, as they first appear; a scalar is an array of one */
    size_t *sizes;
    size_t *array_of; /* for each of the names that were given */
};

int vr_arrays_find(const struct vr_strings *names, struct vr_arrays *arrays,
                   struct vr_scope *scope);

#endif
