/* Finding a density that matches the lp__ of a chain. */
#ifndef VR_CONTROL_DENSITY_FIT_H
#define VR_CONTROL_DENSITY_FIT_H

#include "control/density/density.h"

/*
 * The draws must be surveyed, and have cells, lp__ and a state all of which varies. Weights play no
 * part. Unsuited, saying why, if no fit can be tried; the caller judges the one that it gets by its
 * rms or its loss. Nothing is promised of s beyond the draws, where exp(s) need not be integrable.
 */
int vr_density_fit(struct vr_density *density, struct vr_draws *draws, struct vr_scope *scope);

/*
 * That fit chooses its terms with all the rows, which flatters them: in 15 coordinates it halves
 * their residuals. In this one the terms, too, are chosen without the fold that they serve. There
 * must be two cells or more. Unsuited as soon as the loss is sure to pass the greatest.
 */
int vr_density_crossfit(struct vr_density *density, struct vr_draws *draws, double greatest_loss,
                        struct vr_scope *scope);

#endif
