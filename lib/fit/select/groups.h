/*
 * A file may hold thousands of derived columns beside its parameters. The integrands are then
 * divided into groups, each with a contest of its own, so that the parameters are fitted as if they
 * were alone and the work on the rest needs bounded memory.
 */
#ifndef VR_FIT_SELECT_GROUPS_H
#define VR_FIT_SELECT_GROUPS_H

#include "fit/coefficients/spans.h"
#include "fit/select/candidate.h"

struct vr_group {
    struct vr_fitting fitting;
    struct vr_spans members; /* among all the integrands */
    struct vr_picks integrands;
    struct vr_survey *surveys;
    bool extra; /* of derived columns, rather than parameters */
};

struct vr_groups {
    struct vr_group *items; /* the parameters first */
    size_t count;
    struct vr_group whole;
};

/* An ordinary fit is one group. */
int vr_groups_divide(struct vr_groups *groups, const struct vr_fitting *fitting);

/* Until another is entered, the draws have only this group's integrands. */
void vr_group_enter(const struct vr_group *group);

/* Give the draws all their integrands again, and the fitting the winners of every group. */
void vr_groups_join(const struct vr_groups *groups, struct vr_fitting *fitting);

/* A set that depends on its integrands lists them under this key, unless they are all there are. */
#define VR_MEMBERS_KEY "integrands"

/* The set itself, or its like for the group that has been entered. NULL on failure. */
const struct vr_set *vr_set_for_group(const struct vr_set *set, const struct vr_groups *groups,
                                      const struct vr_group *group);

/* As vr_set_open(), but for the integrands that the recipe lists, if it lists any. */
struct vr_set *vr_set_open_for_members(const struct vr_family *family, const struct vr_meta *recipe,
                                       struct vr_draws *draws);

#endif
