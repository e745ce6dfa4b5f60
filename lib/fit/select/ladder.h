/* What the search tries, and in what order. */
#ifndef VR_FIT_SELECT_LADDER_H
#define VR_FIT_SELECT_LADDER_H

#include "fit/select/candidate.h"

/* The ladder that follows `after`, or the first for NULL, and its family. NULL after the last. */
const struct vr_ladder *vr_next_ladder(const struct vr_ladder *after,
                                       const struct vr_family **family, struct vr_scope *scope);

/* Whether it suits the chain, and the search so far. Its limit on coordinates is not looked at. */
bool vr_ladder_applies(const struct vr_ladder *ladder, const struct vr_fitting *fitting,
                       size_t highest_order);

/*
 * Add the sets of one order to an empty mix. `latest` is the last set that was made, or NULL.
 * Unsuited with no message if the family declines.
 */
int vr_ladder_prepare(const struct vr_family *family, const struct vr_ladder *ladder, size_t order,
                      const struct vr_set *latest, struct vr_fitting *fitting, struct vr_mix *mix);

/* Set what the next entries must gain, where the contest's own margin is `margin`. */
void vr_ladder_set_terms(const struct vr_ladder *ladder, size_t order, double margin,
                         struct vr_fitting *fitting);

/* Whether it is among the first choices for its kind of chain, so that its failure is news. */
bool vr_ladder_is_expected(const struct vr_ladder *ladder);

/* Whether some integrand has gained less than `ample`, and is not exact. */
bool vr_has_room_to_gain(const struct vr_fitting *fitting, double ample);

bool vr_most_gain_less_than(const struct vr_fitting *fitting, double gain);

#endif
