/* Choosing the form of a fitted density, and its terms. */
#ifndef VR_CONTROL_DENSITY_RACE_H
#define VR_CONTROL_DENSITY_RACE_H

#include "control/density/sample.h"

enum { VR_FORM_TERMS = VR_DENSITY_TERMS / VR_DENSITY_PARTS };

struct vr_density_form {
    struct vr_density density;
    bool levelled; /* its terms beyond the quadratic are in the levelled variables */
};

/* Whether a form may start with this many. */
bool vr_has_rows_for(const struct vr_density_sample *sample, size_t terms);

/*
 * Start from a density that has only a whitened frame and its logarithms. Unsuited without the
 * rows for a quadratic that has no products of two coordinates.
 */
int vr_race_forms(struct vr_density_form *form, const struct vr_density_sample *sample,
                  struct vr_scope *scope);

/* Keep the form, but choose its terms afresh. */
int vr_regrow_form(struct vr_density_form *form, const struct vr_density_sample *sample,
                   struct vr_scope *scope);

#endif
