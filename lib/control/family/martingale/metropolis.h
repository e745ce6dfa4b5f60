/* The form of Henderson's that suits a Metropolis chain. */
#ifndef VR_CONTROL_FAMILY_MARTINGALE_METROPOLIS_H
#define VR_CONTROL_FAMILY_MARTINGALE_METROPOLIS_H

#include "control/family.h"

void vr_open_martingale_metropolis(struct vr_set *set);

#endif
