/*
 * Coordinate descent on the Gram matrix (Friedman, Hastie and Tibshirani). At a fixed penalty the
 * answer is the lasso's own; along a path it is least squares on the controls that the lasso picks.
 */
#include <math.h>

#include "fit/solve/penalty.h"

static const double STEP = 0.6; /* from each penalty to the next */

struct descent {
    const double *matrix;
    size_t count;
    double *slope; /* right - matrix b */
    double *b;
};

/* Returns the largest change. */
static double sweep(const struct descent *descent, double penalty, bool active_only)
{
    double largest = 0;

    for (size_t j = 0; j < descent->count; j++) {
        if (active_only && descent->b[j] == 0)
            continue;

        double unpenalised = descent->slope[j] + descent->b[j];
        double change = copysign(fmax(0, fabs(unpenalised) - penalty), unpenalised) - descent->b[j];
        if (change == 0)
            continue;
        descent->b[j] += change;
        vr_add_scaled(descent->count, -change, descent->matrix + j * descent->count,
                      descent->slope);
        largest = fmax(largest, fabs(change));
    }
    return largest;
}

static bool descend(const struct descent *descent, double penalty, double tolerance,
                    int most_sweeps)
{
    for (int sweeps = 0; sweeps < most_sweeps; sweeps++) {
        if (sweep(descent, penalty, false) <= tolerance)
            return true;
        while (++sweeps < most_sweeps && sweep(descent, penalty, true) > tolerance)
            continue;
    }
    return false;
}

/* Returns 1, leaving the solution alone, if too many are picked. */
static int refit(const struct descent *descent, const double *right, size_t most, double *solution,
                 struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t *picked = VR_NEW(&local, size_t, descent->count), count = 0;

    for (size_t j = 0; picked != NULL && j < descent->count; j++)
        if (descent->b[j] != 0)
            picked[count++] = j;
    if (count > most)
        return 1;

    double *gram = VR_NEW(&local, double, (count * (count + 1)));
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t j = 0; j < count; j++) {
        for (size_t i = j; i < count; i++)
            gram[j * count + i] = descent->matrix[picked[j] * descent->count + picked[i]];
        gram[count * count + j] = right[picked[j]];
    }
    if (vr_solve_gram(gram, count, gram + count * count, 1, NULL, scope) != 0)
        return -1;
    for (size_t j = 0; j < count; j++)
        solution[picked[j]] = gram[count * count + j];
    return 0;
}

static int follow_path(const struct vr_path *path, const struct descent *descent,
                       const double *right, double heaviest, double *solution, size_t per_level,
                       struct vr_scope *scope)
{
    int full = 0;

    for (size_t level = 1; level < path->levels; level++) {
        double penalty = heaviest * pow(STEP, (double)level), *next = solution + level * per_level;

        if (full == 0) {
            descend(descent, penalty, penalty / 200, 200);
            full = refit(descent, right, path->most_picked, next, scope);
        }
        if (full < 0)
            return -1;
        if (full > 0)
            memcpy(next, next - per_level, descent->count * sizeof *next);
    }
    return 0;
}

static int solve(const struct vr_path *path, const struct vr_system *system, double *solutions,
                 struct vr_scope *scope)
{
    size_t count = system->count;
    struct descent descent = {.matrix = system->matrix,
                              .count = count,
                              .slope = VR_NEW(scope, double, count),
                              .b = VR_NEW(scope, double, count)};

    for (size_t i = 0; vr_check_memory(scope) == 0 && i < system->integrands; i++) {
        const double *right = system->right + i * count;
        double heaviest = 0, *solution = solutions + i * count;

        memcpy(descent.slope, right, count * sizeof *right);
        vr_fill(count, 0, descent.b);
        for (size_t j = 0; j < count; j++)
            heaviest = fmax(heaviest, fabs(right[j]));
        if (path->fixed == 0 && follow_path(path, &descent, right, heaviest, solution,
                                            system->integrands * count, scope) != 0)
            return -1;
        if (path->fixed == 0)
            continue;
        if (!descend(&descent, path->fixed, 1e-11 * heaviest, 200000))
            return vr_fail(scope,
                           "the lasso does not converge at so small a penalty; raise -p lambda");
        memcpy(solution, descent.b, count * sizeof *solution);
    }
    return vr_check_memory(scope);
}

const struct vr_penalty vr_penalty_lasso = {.name = "lasso", .levels = 20, .solve = solve};
