/* What the penalties share: taking out the spared controls, and scaling the rest. */
#include "fit/solve/penalty.h"

#include <math.h>

/* The share of a control's variance that must be left by the spared ones for it to count. */
static const double LEFT_OVER = 1e-10;

struct split {
    size_t *places; /* the spared controls first */
    size_t spared, rest;
    double
        *through; /* spared x (rest + integrands): their fit to the others and to the integrands */
    double *scale;
    struct vr_system reduced;
};

static double element(const struct vr_system *system, size_t i, size_t j)
{
    return system->matrix[vr_min(i, j) * system->count + vr_max(i, j)];
}

/* Rows `first` onwards of the system, against the penalised controls and then the integrands. */
static void copy_rows(const struct vr_system *system, const struct split *split, size_t first,
                      size_t rows, double *to)
{
    for (size_t j = 0; j < split->rest + system->integrands; j++)
        for (size_t i = 0; i < rows; i++)
            to[j * rows + i] =
                j < split->rest
                    ? element(system, split->places[first + i], split->places[split->spared + j])
                    : system->right[(j - split->rest) * system->count + split->places[first + i]];
}

static int reduce(const struct vr_system *system, struct split *split, struct vr_scope *scope)
{
    size_t spared = split->spared, rest = split->rest, wide = rest + system->integrands;
    double *gram = VR_NEW(scope, double, (spared * spared)),
           *cross = VR_NEW(scope, double, (spared * wide));
    double *reduced = VR_NEW(scope, double, (rest * wide));

    split->through = VR_NEW(scope, double, (spared * wide));
    split->scale = VR_NEW(scope, double, rest);
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t i = 0; i < spared * spared; i++)
        gram[i] = element(system, split->places[i / spared], split->places[i % spared]);
    copy_rows(system, split, 0, spared, cross);
    copy_rows(system, split, 0, spared, split->through);
    copy_rows(system, split, spared, rest, reduced);
    if (vr_solve_gram(gram, spared, split->through, wide, NULL, scope) != 0)
        return -1;
    vr_multiply(-1, vr_transposed(vr_dense(cross, spared, rest)),
                vr_dense(split->through, spared, wide), 1, vr_dense(reduced, rest, wide));

    for (size_t j = 0; j < rest; j++) {
        double left = reduced[j * (rest + 1)],
               whole = element(system, split->places[spared + j], split->places[spared + j]);

        split->scale[j] = left > 0 && left > LEFT_OVER * whole ? 1 / sqrt(left) : 0;
    }
    for (size_t j = 0; j < wide; j++)
        for (size_t i = 0; i < rest; i++)
            reduced[j * rest + i] *= split->scale[i] * (j < rest ? split->scale[j] : 1);
    split->reduced = (struct vr_system){.count = rest,
                                        .integrands = system->integrands,
                                        .matrix = reduced,
                                        .right = reduced + rest * rest};
    return 0;
}

/* `room` holds the coefficients of the spared controls on the way. */
static void expand(const struct split *split, size_t integrand, double *penalised, double *room,
                   double *solution)
{
    size_t spared = split->spared;

    vr_multiply_each(split->rest, split->scale, penalised, penalised);
    memcpy(room, split->through + (split->rest + integrand) * spared, spared * sizeof *room);
    vr_multiply(-1, vr_dense(split->through, spared, split->rest),
                vr_dense(penalised, split->rest, 1), 1, vr_dense(room, spared, 1));
    for (size_t j = 0; j < split->rest; j++)
        solution[split->places[spared + j]] = penalised[j];
    for (size_t i = 0; i < spared; i++)
        solution[split->places[i]] = room[i];
}

int vr_solve_path(const struct vr_path *path, struct vr_system *system, const bool *spared,
                  double *solutions, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t count = system->count, q = system->integrands;
    struct split split = {.places = VR_NEW(&local, size_t, count)};
    double *penalised = VR_NEW(&local, double, (path->levels * q * count));
    double *room = VR_NEW(&local, double, count);

    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t j = 0; j < count; j++)
        if (spared[j])
            split.places[split.spared++] = j;
    for (size_t j = 0; j < count; j++)
        if (!spared[j])
            split.places[split.spared + split.rest++] = j;
    if (reduce(system, &split, &local) != 0 ||
        path->penalty->solve(path, &split.reduced, penalised, &local) != 0)
        return -1;
    for (size_t s = 0; s < path->levels * q; s++)
        expand(&split, s % q, penalised + s * split.rest, room, solutions + s * count);
    return 0;
}
