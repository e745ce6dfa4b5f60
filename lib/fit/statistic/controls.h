/* The controls of one statistic, on a block of rows. */
#ifndef VR_FIT_STATISTIC_CONTROLS_H
#define VR_FIT_STATISTIC_CONTROLS_H

#include "fit/statistic/statistic.h"

/* The columns that a variable's field V gives. */
enum vr_field_column {
    VR_FIELD_CONTROL, /* h_V */
    VR_PROXY,         /* u */
    VR_ALONG_PROXY,   /* V . grad u */
    VR_STRETCH,       /* w, which levels off */
    VR_ALONG_STRETCH, /* V . grad w */
    VR_FIELD_COLUMNS,
};

enum {
    VR_MOST_OWN_CONTROLS = 13 + VR_MOST_PARTNERS,
    VR_OWN_LEVELS = 3,
    VR_OWN_SCRATCH = 5, /* columns */
    VR_FARTHEST_KNOT = 8,
};

struct vr_ingredients {
    const double *subject;
    /* What is subtracted for the variable's mean, and then for each partner's. */
    const double *means[1 + VR_MOST_PARTNERS];
    struct vr_matrix field; /* unused without a proxy */
};

/*
 * The controls stand in order of promise, so that a fit may stop early. Give the counts at which it
 * may, rising, and return how many those are.
 */
size_t vr_own_levels(const struct vr_variable_fit *variable, enum vr_statistic_kind kind,
                     size_t counts[VR_OWN_LEVELS]);
size_t vr_own_count(const struct vr_variable_fit *variable, enum vr_statistic_kind kind);

/* Fill the controls, then y. `columns` has VR_OWN_SCRATCH more after those. */
void vr_own_evaluate(const struct vr_variable_fit *variable,
                     const struct vr_statistic_fit *statistic,
                     const struct vr_ingredients *ingredients, struct vr_matrix columns);

/* Replace each x by a function that follows it near 0 and levels off at 3, and give its slope. */
void vr_level_off(size_t count, double *restrict values, double *restrict slopes);

#endif
