#include "report/evidence/normal.h"

#include "report/evidence/sample.h"

/* A coordinate that the others fix to this share of its variance differs from them by rounding. */
static const double DEPENDENT = 1e-9;

static void shift(const struct vr_normal *normal, double sign, struct vr_matrix points)
{
    for (size_t j = 0; j < normal->dim; j++)
        for (size_t r = 0; r < points.rows; r++)
            vr_column(points, j)[r] += sign * normal->centre[j];
}

/* The share of the squared correlations that is no noise, as in James and Stein's rule. */
static double believable_share(const double *covariance, size_t dim, double effective)
{
    double squares = 0, noise = 0;

    for (size_t j = 0; j < dim; j++)
        for (size_t i = j + 1; i < dim; i++) {
            double square =
                pow(covariance[j * dim + i], 2) / covariance[i * dim + i] / covariance[j * dim + j];

            squares += square;
            noise += pow(1 - square, 2) / effective;
        }
    return squares > noise ? 1 - noise / squares : 0;
}

int vr_normal_fit(struct vr_normal *normal, struct vr_matrix points, double effective,
                  struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t dim = points.columns;
    struct vr_matrix centred = vr_points_copy(points, &local);
    double *variances = VR_NEW(&local, double, dim), *factor = VR_NEW(scope, double, (dim * dim));

    *normal =
        (struct vr_normal){.dim = dim, .centre = VR_NEW(scope, double, dim), .factor = factor};
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t j = 0; j < dim; j++)
        normal->centre[j] = vr_mean(vr_column(points, j), NULL, points.rows);
    shift(normal, -1, centred);
    vr_add_gram(1 / (double)points.rows, centred, vr_dense(factor, dim, dim));

    double share = believable_share(factor, dim, effective);
    for (size_t j = 0; j < dim; j++) {
        variances[j] = factor[j * dim + j];
        for (size_t i = j + 1; i < dim; i++)
            factor[j * dim + i] *= share;
    }

    bool spread = vr_cholesky(factor, dim);
    for (size_t j = 0; j < dim && spread; j++) {
        spread = pow(factor[j * dim + j], 2) > DEPENDENT * variances[j];
        normal->log_peak -= log(factor[j * dim + j]) + log(2 * M_PI) / 2;
    }
    return spread ? 0
                  : vr_fail(scope, "one coordinate is a linear function of others; give --state "
                                   "each sampled parameter once, and nothing derived");
}

void vr_normal_to_standard(const struct vr_normal *normal, struct vr_matrix points)
{
    shift(normal, -1, points);
    vr_apply_factor(VR_OVER_L, normal->factor, points);
}

void vr_normal_from_standard(const struct vr_normal *normal, struct vr_matrix points)
{
    vr_apply_factor(VR_TIMES_L, normal->factor, points);
    shift(normal, 1, points);
}

void vr_squared_lengths(struct vr_matrix points, double *squares)
{
    vr_fill(points.rows, 0, squares);
    for (size_t j = 0; j < points.columns; j++)
        for (size_t r = 0; r < points.rows; r++)
            squares[r] += vr_column(points, j)[r] * vr_column(points, j)[r];
}

double *vr_normal_distances(const struct vr_normal *normal, struct vr_matrix points,
                            struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_matrix z = vr_points_copy(points, &local);
    double *squares = VR_NEW(scope, double, points.rows);

    if (vr_check_memory(scope) != 0)
        return NULL;
    vr_normal_to_standard(normal, z);
    vr_squared_lengths(z, squares);
    return squares;
}
