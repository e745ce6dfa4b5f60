/*
 * Where a fitted density has mass and the draws have none, as beyond a wall that nobody declared.
 * Both sets of points are on a standard scale, and unweighted.
 */
#ifndef VR_REPORT_EVIDENCE_GAPS_H
#define VR_REPORT_EVIDENCE_GAPS_H

#include "stats/linalg.h"

/* Set the unit `direction` in which most of `made` was found to lie beyond every draw, and *count
 * to how many do. */
int vr_find_empty_side(struct vr_matrix drawn, struct vr_matrix made, double *direction,
                       size_t *count, struct vr_scope *scope);

/* The squared distance from each of `points` to the nearest of `drawn`. */
double *vr_distances_to_nearest(struct vr_matrix drawn, struct vr_matrix points,
                                struct vr_scope *scope);

#endif
