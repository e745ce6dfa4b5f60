/* A first look at each column, in memory that does not grow with the rows. */
#ifndef VR_CONTROL_DATA_COLUMN_STATS_H
#define VR_CONTROL_DATA_COLUMN_STATS_H

#include "control/data/draws.h"

/* Survey the state and the integrands, unless that is done. A state that is not finite fails. */
int vr_draws_survey(struct vr_draws *draws);

/* Declare the state of draws that had none, and survey it. */
int vr_draws_set_state(struct vr_draws *draws, struct vr_columns state);

#endif
