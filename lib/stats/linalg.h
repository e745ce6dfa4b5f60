/* BLAS and LAPACK, for matrices stored a column after a column. */
#ifndef VR_STATS_LINALG_H
#define VR_STATS_LINALG_H

#include "base/scope.h"

/* A view: element (r, c) is values[c * stride + r]. A view of constants is only read. */
struct vr_matrix {
    double *values;
    size_t rows, columns, stride;
    bool transposed; /* for vr_multiply() alone */
};

static inline struct vr_matrix vr_view(const double *values, size_t rows, size_t columns,
                                       size_t stride)
{
    return (struct vr_matrix){
        .values = (double *)values, .rows = rows, .columns = columns, .stride = stride};
}

static inline struct vr_matrix vr_dense(const double *values, size_t rows, size_t columns)
{
    return vr_view(values, rows, columns, rows);
}

/* The rows from `first` up to `end`. */
static inline struct vr_matrix vr_rows_of(struct vr_matrix matrix, size_t first, size_t end)
{
    return vr_view(matrix.values + first, end - first, matrix.columns, matrix.stride);
}

/* Of zeros. Its values are NULL if memory ran out. */
static inline struct vr_matrix vr_new_matrix(size_t rows, size_t columns, struct vr_scope *scope)
{
    return vr_dense(VR_NEW(scope, double, (rows * columns)), rows, columns);
}

static inline struct vr_matrix vr_transposed(struct vr_matrix matrix)
{
    matrix.transposed = true;
    return matrix;
}

/* Keep the libraries from aborting and from starting threads. Call once, before anything else. */
void vr_numerics_start(void);

/* c = scale a b + keep c */
void vr_multiply(double scale, struct vr_matrix a, struct vr_matrix b, double keep,
                 struct vr_matrix c);
/* Add scale a'a to the lower triangle of `gram`. */
void vr_add_gram(double scale, struct vr_matrix a, struct vr_matrix gram);
/* Copy the lower triangle of an n x n matrix over the upper. */
void vr_symmetrise(double *matrix, size_t n);

double vr_dot(size_t count, const double *a, const double *b);
double vr_sum(size_t count, const double *values);
/* y += scale x */
void vr_add_scaled(size_t count, double scale, const double *x, double *y);
/* product = a b, element by element */
void vr_multiply_each(size_t count, const double *a, const double *b, double *product);
/* sum += a b, likewise */
void vr_add_each_product(size_t count, const double *a, const double *b, double *sum);

/* Replace a symmetric matrix by L, where it is L L'. False if it is not positive definite. */
bool vr_cholesky(double *matrix, size_t n);
/* Replace L by the inverse of L L'. */
void vr_invert_from_cholesky(double *matrix, size_t n);

enum vr_factor_use { VR_TIMES_L, VR_TIMES_L_TRANSPOSED, VR_OVER_L, VR_OVER_L_TRANSPOSED };

/* Replace each row x of `rows` by L x, L' x, or the solution z of L z = x or of L' z = x. */
void vr_apply_factor(enum vr_factor_use use, const double *factor, struct vr_matrix rows);

/*
 * Replace the m x q `right` by the solution of gram b = right. `gram` is positive semidefinite, is
 * read from its lower triangle and is destroyed. A column that depends on the others gets 0, and
 * is marked in `dropped` if that is not NULL.
 */
int vr_solve_gram(double *gram, size_t m, double *right, size_t q, bool *dropped,
                  struct vr_scope *scope);
/* Twice as fast, but false, with `right` as it was, unless `gram` is positive definite. */
bool vr_solve_definite(double *gram, size_t m, double *right, size_t q);
/* As vr_solve_gram(), for any square matrix; where it is singular, the shortest solution. */
int vr_solve_square(double *matrix, size_t m, double *right, size_t q, struct vr_scope *scope);

#endif
