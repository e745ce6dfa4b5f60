/* Telling the user what held a search back, and what to do about it. */
#ifndef VR_FIT_SELECT_ADVICE_H
#define VR_FIT_SELECT_ADVICE_H

#include "fit/select/groups.h"

enum vr_limit { VR_BUDGET, VR_COEFFICIENT_ROOM, VR_MEMORY, VR_ROWS, VR_COORDINATES, VR_LIMITS };

/* What a group's search ran into. Start one as {0}. */
struct vr_stops {
    const char *advice[VR_LIMITS]; /* from the first time that each limit mattered */
    bool stalled;                  /* the last controls won little, and were not the first */
};

/* Whether most parameters of a group have gained next to nothing, so that anything might help. */
bool vr_is_needy(const struct vr_group *group);

/* Record that a limit kept some controls from being tried, if they stood a chance. */
void vr_stop_at(struct vr_stops *stops, const struct vr_group *group, enum vr_limit limit,
                const char *advice);

/*
 * Make a note of each limit that left a group with a modest gain; `stops` has one for each group.
 * Returns whether there was any.
 */
bool vr_name_limits(const struct vr_groups *groups, const struct vr_stops *stops);

/* If no integrand has controls, say why. `reason` is why a likely method was not tried, or NULL. */
void vr_explain_no_gain(const struct vr_fitting *fitting, bool tried, const char *reason,
                        bool limited);

#endif
