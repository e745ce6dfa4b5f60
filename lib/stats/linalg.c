#include "stats/linalg.h"

#include <cblas.h>
#include <gsl/gsl_errno.h>
#include <lapacke.h>
#include <math.h>

#include "base/vectorise.h"

/* The share of a column's variance below which it counts as a combination of the others. */
static const double DEPENDENT = 1e-12;

void vr_numerics_start(void)
{
    gsl_set_error_handler_off();
    openblas_set_num_threads(1);
}

static int leading(struct vr_matrix matrix)
{
    return (int)vr_max(matrix.stride, 1);
}

void vr_multiply(double scale, struct vr_matrix a, struct vr_matrix b, double keep,
                 struct vr_matrix c)
{
    enum CBLAS_TRANSPOSE a_way = a.transposed ? CblasTrans : CblasNoTrans;
    size_t inner = a.transposed ? a.rows : a.columns;

    /* dgemm would first copy all of a, which costs as much as the product with one column. */
    if (c.columns == 1 && !b.transposed && inner > 0)
        cblas_dgemv(CblasColMajor, a_way, (int)a.rows, (int)a.columns, scale, a.values, leading(a),
                    b.values, 1, keep, c.values, 1);
    else
        cblas_dgemm(CblasColMajor, a_way, b.transposed ? CblasTrans : CblasNoTrans, (int)c.rows,
                    (int)c.columns, (int)inner, scale, a.values, leading(a), b.values, leading(b),
                    keep, c.values, leading(c));
}

void vr_add_gram(double scale, struct vr_matrix a, struct vr_matrix gram)
{
    cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, (int)a.columns, (int)a.rows, scale, a.values,
                leading(a), 1, gram.values, leading(gram));
}

void vr_symmetrise(double *matrix, size_t n)
{
    for (size_t j = 0; j < n; j++)
        for (size_t i = j + 1; i < n; i++)
            matrix[i * n + j] = matrix[j * n + i];
}

double vr_dot(size_t count, const double *a, const double *b)
{
    return cblas_ddot((int)count, a, 1, b, 1);
}

double vr_sum(size_t count, const double *values)
{
    double lanes[4] = {0};
    size_t i = 0;

    for (; i + 4 <= count; i += 4)
        for (size_t k = 0; k < 4; k++)
            lanes[k] += values[i + k];
    for (; i < count; i++)
        lanes[0] += values[i];
    return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]);
}

VR_VECTORISED static void add_scaled(size_t count, double scale, const double *x, double *y)
{
    for (size_t i = 0; i < count; i++)
        y[i] += scale * x[i];
}

void vr_add_scaled(size_t count, double scale, const double *x, double *y)
{
    add_scaled(count, scale, x, y);
}

VR_VECTORISED static void multiply_each(size_t count, const double *a, const double *b,
                                        double *product)
{
    for (size_t i = 0; i < count; i++)
        product[i] = a[i] * b[i];
}

void vr_multiply_each(size_t count, const double *a, const double *b, double *product)
{
    multiply_each(count, a, b, product);
}

VR_VECTORISED static void add_each_product(size_t count, const double *a, const double *b,
                                           double *sum)
{
    for (size_t i = 0; i < count; i++)
        sum[i] += a[i] * b[i];
}

void vr_add_each_product(size_t count, const double *a, const double *b, double *sum)
{
    add_each_product(count, a, b, sum);
}

bool vr_cholesky(double *matrix, size_t n)
{
    bool definite = LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', (int)n, matrix, (int)n) == 0;

    for (size_t j = 0; j < n; j++) {
        definite &= isfinite(matrix[j * n + j]);
        for (size_t i = 0; i < j; i++)
            matrix[j * n + i] = 0;
    }
    return definite;
}

void vr_invert_from_cholesky(double *matrix, size_t n)
{
    LAPACKE_dpotri_work(LAPACK_COL_MAJOR, 'L', (int)n, matrix, (int)n);
    vr_symmetrise(matrix, n);
}

void vr_apply_factor(enum vr_factor_use use, const double *factor, struct vr_matrix rows)
{
    /* The vectors are rows, so the factor acts from the right and transposed. */
    bool plain = use == VR_TIMES_L || use == VR_OVER_L;
    bool divide = use == VR_OVER_L || use == VR_OVER_L_TRANSPOSED;

    (divide ? cblas_dtrsm : cblas_dtrmm)(CblasColMajor, CblasRight, CblasLower,
                                         plain ? CblasTrans : CblasNoTrans, CblasNonUnit,
                                         (int)rows.rows, (int)rows.columns, 1, factor,
                                         (int)vr_max(rows.columns, 1), rows.values, leading(rows));
}

int vr_solve_gram(double *gram, size_t m, double *right, size_t q, bool *dropped,
                  struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    double *scale = VR_NEW(&local, double, m), *work = VR_NEW(&local, double, 2 * m);
    double *kept = VR_NEW(&local, double, (m * q));
    int *pivots = VR_NEW(&local, int, m), rank = 0;

    if (vr_check_memory(scope) != 0 || m == 0)
        return vr_check_memory(scope);
    for (size_t j = 0; j < m; j++)
        scale[j] = gram[j * m + j] > 0 ? 1 / sqrt(gram[j * m + j]) : 0;
    for (size_t j = 0; j < m; j++)
        for (size_t i = j; i < m; i++)
            gram[j * m + i] *= scale[i] * scale[j];
    LAPACKE_dpstrf_work(LAPACK_COL_MAJOR, 'L', (int)m, gram, (int)m, pivots, &rank, DEPENDENT,
                        work);

    for (size_t k = 0; k < q; k++)
        for (size_t i = 0; i < (size_t)rank; i++)
            kept[k * m + i] = right[k * m + (size_t)pivots[i] - 1] * scale[pivots[i] - 1];
    LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'L', rank, (int)q, gram, (int)m, kept, (int)m);
    for (size_t i = 0; i < m; i++) {
        size_t j = (size_t)pivots[i] - 1;

        for (size_t k = 0; k < q; k++)
            right[k * m + j] = kept[k * m + i] * scale[j];
        if (dropped != NULL)
            dropped[j] = i >= (size_t)rank;
    }
    return 0;
}

bool vr_solve_definite(double *gram, size_t m, double *right, size_t q)
{
    return m == 0 || LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', (int)m, (int)q, gram, (int)m, right,
                                        (int)m) == 0;
}

/* Divide `count` values, `step` apart, by the largest, and return the factor that was applied. */
static double normalise(double *values, size_t count, size_t step)
{
    double largest = 0;

    for (size_t i = 0; i < count; i++)
        largest = fmax(largest, fabs(values[i * step]));
    double factor = largest > 0 ? 1 / largest : 0;
    for (size_t i = 0; i < count; i++)
        values[i * step] *= factor;
    return factor;
}

int vr_solve_square(double *matrix, size_t m, double *right, size_t q, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t work_size = 70 * (m + q + 1);
    double *scale = VR_NEW(&local, double, m), *work = VR_NEW(&local, double, work_size);
    int *pivots = VR_NEW(&local, int, m), rank;

    if (vr_check_memory(scope) != 0 || m == 0)
        return vr_check_memory(scope);
    for (size_t j = 0; j < m; j++)
        scale[j] = normalise(matrix + j * m, m, 1);
    for (size_t i = 0; i < m; i++) {
        double factor = normalise(matrix + i, m, m);

        for (size_t k = 0; k < q; k++)
            right[k * m + i] *= factor;
    }
    LAPACKE_dgelsy_work(LAPACK_COL_MAJOR, (int)m, (int)m, (int)q, matrix, (int)m, right, (int)m,
                        pivots, DEPENDENT, &rank, work, (int)work_size);
    for (size_t k = 0; k < q; k++)
        vr_multiply_each(m, right + k * m, scale, right + k * m);
    return 0;
}
