/* How a mix is to be solved: by which criterion, and with which penalty. */
#ifndef VR_FIT_SELECT_METHOD_H
#define VR_FIT_SELECT_METHOD_H

#include "fit/select/candidate.h"

/* The criterion and penalty that the request names or, failing that, the mix prefers. */
int vr_choose_method(const struct vr_fitting *fitting, const struct vr_mix *mix,
                     struct vr_method *method);
/* A path of so many levels, which spares the low degrees if there are rows enough for them. */
struct vr_path vr_path_for(const struct vr_fitting *fitting, const struct vr_mix *mix,
                           const struct vr_penalty *penalty, size_t levels);

#endif
