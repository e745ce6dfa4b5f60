#include <math.h>

#include "fit/solve/penalty.h"

/* From here up, no control depends on the others to within rounding, so none need be dropped. */
static const double SAFE_RIDGE = 1e-8;

/* The levels run evenly, on a log scale, between these powers of ten. */
static double level_of(const struct vr_path *path, size_t level)
{
    bool full = path->levels == path->penalty->levels;
    double heaviest = full ? 3 : 0, lightest = full ? -6 : -2;

    return path->fixed > 0 ? path->fixed
                           : pow(10, heaviest + (lightest - heaviest) * (double)level /
                                                    fmax(1, (double)path->levels - 1));
}

static double *penalise(const struct vr_system *system, double level, double *matrix)
{
    memcpy(matrix, system->matrix, system->count * system->count * sizeof *matrix);
    for (size_t j = 0; j < system->count; j++)
        matrix[j * (system->count + 1)] += level;
    return matrix;
}

static int solve(const struct vr_path *path, const struct vr_system *system, double *solutions,
                 struct vr_scope *scope)
{
    size_t count = system->count, size = count * system->integrands;
    double *matrix = VR_NEW(scope, double, (count * count));

    for (size_t level = 0; matrix != NULL && level < path->levels; level++) {
        double *solution = solutions + level * size, ridge = level_of(path, level);

        memcpy(solution, system->right, size * sizeof *solution);
        if (ridge >= SAFE_RIDGE &&
            vr_solve_definite(penalise(system, ridge, matrix), count, solution, system->integrands))
            continue;
        if (vr_solve_gram(penalise(system, ridge, matrix), count, solution, system->integrands,
                          NULL, scope) != 0)
            return -1;
    }
    return vr_check_memory(scope);
}

const struct vr_penalty vr_penalty_ridge = {.name = "ridge", .levels = 10, .solve = solve};
