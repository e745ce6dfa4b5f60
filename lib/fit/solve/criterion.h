/* A criterion turns sums into linear equations for the coefficients. It knows no family. */
#ifndef VR_FIT_SOLVE_CRITERION_H
#define VR_FIT_SOLVE_CRITERION_H

#include "fit/sums/sums.h"

/* matrix b = right, for some controls and some consecutive integrands. */
struct vr_system {
    const size_t *controls;
    size_t count, first_integrand, integrands;
    double *matrix, *right; /* count x count, and count x integrands */
};

struct vr_criterion {
    const char *name;
    unsigned parts;
    bool symmetric;
    /* `total` is laid out as a cell is. */
    int (*build)(const struct vr_sums *sums, const double *total, struct vr_system *system,
                 struct vr_scope *scope);
};

extern const struct vr_criterion vr_criterion_variance, vr_criterion_spectral,
    vr_criterion_bartlett;

struct vr_strings vr_criterion_names(struct vr_scope *scope);
const struct vr_criterion *vr_criterion_find(const char *name, struct vr_scope *scope);

#endif
