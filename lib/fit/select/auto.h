/* -m auto: try every method that the chain allows, and let each integrand keep its best. */
#ifndef VR_FIT_SELECT_AUTO_H
#define VR_FIT_SELECT_AUTO_H

#include "fit/select/candidate.h"

int vr_search(struct vr_fitting *fitting);

#endif
