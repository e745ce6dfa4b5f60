#include "sample/shape.h"

#include <math.h>
#include <string.h>

#include "stats/linalg.h"

enum { MOST_DENSE = 2000 };

struct vr_shape {
    size_t dim;
    bool diagonal;
    size_t cells; /* of `factor`, and of `squares` */
    double *factor;
    /* The window's draws, measured from its first and in the units of the preconditioner. */
    double *origin, *sum, *squares;
    double draws, moves;
};

struct vr_shape *vr_shape_open(struct vr_kernel *kernel, bool diagonal, struct vr_scope *lasting,
                               struct vr_scope *scope)
{
    size_t dim = kernel->dim, cells = diagonal ? dim : dim * dim;

    if (!diagonal && dim > MOST_DENSE) {
        vr_misuse(scope,
                  "a preconditioner is adapted in at most %d dimensions; give --precondition %s",
                  MOST_DENSE, kernel->sampler->hamiltonian ? "diagonal" : "none");
        return NULL;
    }

    struct vr_shape *shape = VR_NEW(scope, struct vr_shape, 1);
    double *factor = VR_NEW(lasting, double, cells),
           *room = VR_NEW(scope, double, (2 * dim + cells));
    if (shape == NULL || factor == NULL || room == NULL)
        return NULL;
    *shape = (struct vr_shape){
        .dim = dim,
        .diagonal = diagonal,
        .cells = cells,
        .factor = factor,
        .origin = room,
        .sum = room + dim,
        .squares = room + 2 * dim,
    };
    for (size_t i = 0; i < cells; i++)
        factor[i] = diagonal ? 1 : kernel->factor != NULL ? kernel->factor[i] : i % (dim + 1) == 0;
    kernel->factor = diagonal ? NULL : factor;
    kernel->scales = diagonal ? factor : NULL;
    return shape;
}

void vr_shape_begin(struct vr_shape *shape, const struct vr_walker *walker)
{
    memcpy(shape->origin, walker->here.x, shape->dim * sizeof(double));
    memset(shape->sum, 0, (shape->dim + shape->cells) * sizeof(double));
    shape->draws = shape->moves = 0;
}

void vr_shape_observe(struct vr_shape *shape, const struct vr_walker *walker)
{
    size_t dim = shape->dim;
    double *z = walker->scratch;

    memcpy(z, walker->here.x, dim * sizeof *z);
    vr_add_scaled(dim, -1, shape->origin, z);
    if (shape->diagonal) {
        for (size_t j = 0; j < dim; j++) {
            z[j] /= shape->factor[j];
            shape->squares[j] += z[j] * z[j];
        }
    } else {
        vr_apply_factor(VR_OVER_L, shape->factor, vr_dense(z, 1, dim));
        vr_add_gram(1, vr_dense(z, 1, dim), vr_dense(shape->squares, dim, dim));
    }
    vr_add_scaled(dim, 1, z, shape->sum);
    shape->draws++;
    shape->moves += walker->accepted;
}

static void learn_scales(struct vr_shape *shape, double trust)
{
    for (size_t j = 0; j < shape->dim; j++) {
        double mean = shape->sum[j] / shape->draws;
        double variance = shape->squares[j] / shape->draws - mean * mean;

        if (variance > 0 && isfinite(variance))
            shape->factor[j] *= pow(variance, trust / 2);
    }
}

static void learn_covariance(struct vr_shape *shape, double scale_trust, double shape_trust,
                             double *scale)
{
    size_t dim = shape->dim;
    double *matrix = shape->squares;

    vr_add_gram(-1 / shape->draws, vr_dense(shape->sum, 1, dim), vr_dense(matrix, dim, dim));
    for (size_t j = 0; j < dim; j++)
        scale[j] = sqrt(matrix[j * (dim + 1)] / shape->draws);
    for (size_t j = 0; j < dim; j++)
        for (size_t i = j; i < dim; i++)
            matrix[j * dim + i] *= (i == j ? 1 : shape_trust) / shape->draws *
                                   pow(scale[i] * scale[j], scale_trust - 1);
    if (!vr_cholesky(matrix, dim))
        return;
    /* The new factor is the old one times this; its columns are the rows of the transpose. */
    for (size_t j = 0; j < dim; j++)
        vr_apply_factor(VR_TIMES_L, shape->factor, vr_dense(matrix + j * dim, 1, dim));
    memcpy(shape->factor, matrix, dim * dim * sizeof *matrix);
}

static double moves_for_a_draw(const struct vr_sampler *sampler, double dim)
{
    return sampler->hamiltonian ? 1 : sampler->uses_gradient ? 2 * cbrt(dim) : dim;
}

/*
 * Shrink the window's covariance towards the preconditioner in use. A scale takes a few independent
 * draws, and a correlation some d.
 */
void vr_shape_learn(struct vr_shape *shape, const struct vr_walker *walker)
{
    double dim = (double)shape->dim;
    double independent = shape->moves / moves_for_a_draw(walker->kernel->sampler, dim);
    double scale_trust = independent / (independent + 5);

    if (shape->moves <= 2)
        return;
    if (shape->diagonal)
        learn_scales(shape, scale_trust);
    else
        learn_covariance(shape, scale_trust, independent / (independent + 4 * dim),
                         walker->scratch);
}
