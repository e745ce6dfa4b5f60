/* The Poisson family's controls on a block of rows. */
#ifndef VR_CONTROL_FAMILY_POISSON_COLUMNS_H
#define VR_CONTROL_FAMILY_POISSON_COLUMNS_H

#include "control/family.h"

/* Set how the controls are evaluated, and the paper's coefficient if its form is in use. */
void vr_poisson_open_columns(struct vr_set *set);

#endif
