/*
 * Stein's identity holds on a bounded range only for a field that vanishes at the bounds. A wall's
 * factor w makes it so: at a distance d inside a bound, w is proportional to 1 - exp(-rate d).
 */
#ifndef VR_CONTROL_STEIN_WALL_H
#define VR_CONTROL_STEIN_WALL_H

#include "control/data/support.h"

#define VR_USUAL_RATE 1.0

struct vr_wall {
    struct vr_bound bound;
    double centre, scale; /* w is 1 at the centre, and d is in units of the scale */
    double rates[2];      /* at the lower bound and the upper; with 0, w is proportional to d */
};

/*
 * Set w at each x, and turn the gradient g of the log density into w g + w'. Both derivatives are
 * by x / scale. Past a bound both results are 0, so a wall where the density has none is harmless.
 */
void vr_wall_apply(const struct vr_wall *wall, size_t count, const double *x, double *w,
                   double *gradient);

/*
 * Move to the rates with which w g + w' best follows x, for whichever of two versions of the
 * gradient serves better. Any rates give valid controls; good ones gain a hundred times more.
 */
int vr_wall_tune(struct vr_wall *wall, size_t count, const double *x,
                 const double *const gradients[2], struct vr_scope *scope);

/* The sides of `bound` that lie near enough to a coordinate's draws to be given a wall. */
struct vr_bound vr_bound_nearby(struct vr_bound bound, const struct vr_survey *survey);

/* Those that lie so near that controls without a wall there would be biased. */
struct vr_bound vr_bound_pressing(struct vr_bound bound, const struct vr_survey *survey);

#endif
