/*
 * Where a fitted density has mass and the draws have none, as beyond a wall that nobody declared.
 * Both sets of points are on a standard scale, and unweighted.
 */
#ifndef VR_REPORT_EVIDENCE_GAPS_H
#define VR_REPORT_EVIDENCE_GAPS_H

#include "stats/linalg.h"

/* Set the unit `direction` in which most of `made` was found to lie beyond every draw. */
int vr_find_empty_side(struct vr_matrix drawn, struct vr_matrix made, double *direction,
                       struct vr_scope *scope);

/* How far the points go in a direction, and the share of them that goes past `edge`. */
double vr_reach(struct vr_matrix points, const double *direction);
double vr_share_beyond(struct vr_matrix points, const double *direction, double edge);

/* The squared distance from each of `points` to the nearest of `drawn`. */
double *vr_distances_to_nearest(struct vr_matrix drawn, struct vr_matrix points,
                                struct vr_scope *scope);

#endif
