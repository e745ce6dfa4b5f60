/* Which coordinates meet in the density once the hubs are given, and an order to take them in. */
#ifndef VR_CONTROL_FAMILY_HUBS_GRAPH_H
#define VR_CONTROL_FAMILY_HUBS_GRAPH_H

#include "control/family/hubs/study.h"

enum { VR_MOST_PARENTS = 48 };

/*
 * Order the coordinates that are not among `hubs` so that each depends on few later ones, its
 * parents: group effects come before the intercept. `links` has each coordinate, then its parents,
 * then itself again.
 */
int vr_link_coordinates(const struct vr_study *study, const struct vr_columns *hubs,
                        struct vr_columns *links, struct vr_scope *scope);

/* As many pairs as there are coordinates, two by two: those whose gradients correlate most. */
int vr_pair_coordinates(const struct vr_study *study, struct vr_columns *pairs,
                        struct vr_scope *scope);

#endif
