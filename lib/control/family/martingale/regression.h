/* The papers' fits, by regression on training paths. */
#ifndef VR_CONTROL_FAMILY_MARTINGALE_REGRESSION_H
#define VR_CONTROL_FAMILY_MARTINGALE_REGRESSION_H

#include "control/family.h"

int vr_open_martingale_regression(struct vr_set *set, struct vr_scope *scope);

#endif
