#include "control/set.h"

#include <math.h>

enum { MATRICES_HELD = 16 }; /* one for each cell, and those of the folds being solved */

size_t vr_most_controls(void)
{
    return vr_min(VR_MOST_CONTROLS,
                  (size_t)sqrt(vr_memory_limit() / MATRICES_HELD / sizeof(double)));
}

int vr_check_count(double count, const char *smaller, struct vr_scope *scope)
{
    if (count <= (double)vr_most_controls())
        return 0;
    return vr_too_large(scope, "that is %.15g controls, and memory allows %zu; try %s", count,
                        vr_most_controls(), smaller);
}
