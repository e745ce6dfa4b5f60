#include <math.h>

#include "fit/solve/penalty.h"

/* The levels run evenly, on a log scale, between these powers of ten. */
static double level_of(const struct vr_path *path, size_t level)
{
    bool full = path->levels == path->penalty->levels;
    double heaviest = full ? 3 : 0, lightest = full ? -6 : -2;

    return path->fixed > 0 ? path->fixed
                           : pow(10, heaviest + (lightest - heaviest) * (double)level /
                                                    fmax(1, (double)path->levels - 1));
}

static int solve(const struct vr_path *path, const struct vr_system *system, double *solutions,
                 struct vr_scope *scope)
{
    size_t count = system->count, size = count * system->integrands;
    double *matrix = VR_NEW(scope, double, (count * count));

    for (size_t level = 0; matrix != NULL && level < path->levels; level++) {
        memcpy(matrix, system->matrix, count * count * sizeof *matrix);
        memcpy(solutions + level * size, system->right, size * sizeof *solutions);
        for (size_t j = 0; j < count; j++)
            matrix[j * (count + 1)] += level_of(path, level);
        if (vr_solve_gram(matrix, count, solutions + level * size, system->integrands, NULL,
                          scope) != 0)
            return -1;
    }
    return vr_check_memory(scope);
}

const struct vr_penalty vr_penalty_ridge = {.name = "ridge", .levels = 10, .solve = solve};
