/* -m auto: try every method that the chain allows, and let each integrand keep its best. */
#ifndef VR_FIT_SEARCH_H
#define VR_FIT_SEARCH_H

#include "fit/trial.h"

int vr_search(struct vr_fitting *fitting);

#endif
