/* Ridge and lasso, on a symmetric system whose controls are scaled to unit variance. */
#ifndef VR_FIT_SOLVE_PENALTY_H
#define VR_FIT_SOLVE_PENALTY_H

#include "fit/solve/criterion.h"

struct vr_path {
    const struct vr_penalty *penalty;
    size_t levels;        /* from the heaviest penalty to the lightest */
    double fixed;         /* the one penalty that the user gave, or 0 */
    size_t spared_degree; /* controls of this degree or less are not penalised */
    size_t most_picked;   /* by the lasso */
};

struct vr_penalty {
    const char *name;
    size_t levels; /* when none is fixed */
    /* `matrix` is count x count and whole, with a diagonal of 1 or 0. Solutions follow one another,
     * level by level, and start at 0. */
    int (*solve)(const struct vr_path *path, const struct vr_system *system, double *solutions,
                 struct vr_scope *scope);
};

extern const struct vr_penalty vr_penalty_ridge, vr_penalty_lasso;

/* Controls marked in `spared` go unpenalised. The solutions start at 0. */
int vr_solve_path(const struct vr_path *path, struct vr_system *system, const bool *spared,
                  double *solutions, struct vr_scope *scope);

#endif
