/* A known law for the state: independent coordinates, all uniform or all normal. */
#ifndef VR_CONTROL_FAMILY_KNOWN_LAW_LAW_H
#define VR_CONTROL_FAMILY_KNOWN_LAW_LAW_H

#include "control/family.h"

enum vr_law_kind { VR_UNIFORM, VR_NORMAL };

struct vr_law {
    enum vr_law_kind kind;
    double location, scale; /* of the unit interval, or of the standard normal */
};

/*
 * Record the law of -p or of the chain, which must be of this kind. Where no state is declared,
 * it is every variable.
 */
int vr_law_plan(struct vr_draws *draws, const struct vr_meta *settings, const char *method,
                enum vr_law_kind kind, struct vr_meta *recipe, struct vr_scope *scope);

/* Read the recipe's law, and make the state the set's inputs. */
int vr_law_open(struct vr_law *law, struct vr_set *set, struct vr_scope *scope);

static inline double vr_standardised(const struct vr_law *law, double x)
{
    return (x - law->location) / law->scale;
}

/* A family's check: the sample fits the law. */
int vr_check_law(const struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope);

#endif
