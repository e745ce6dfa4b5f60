/* Blocks of rows, as families read them. A block never crosses the end of a chain or of a cell. */
#ifndef VR_CONTROL_DATA_BLOCKS_H
#define VR_CONTROL_DATA_BLOCKS_H

#include <string.h>

#include "control/data/draws.h"
#include "stats/linalg.h"

struct vr_needs {
    struct vr_columns columns;
    size_t unchecked;     /* how many at the end of `columns` may be other than finite */
    size_t before, after; /* rows of the same chain on either side of a block */
    size_t scratch;       /* columns */
};

/* Add some columns, and return the place of the first among the inputs. */
size_t vr_need(struct vr_needs *needs, const size_t *columns, size_t count, struct vr_scope *scope);
/* Likewise the integrands, which must come last. */
size_t vr_need_integrands(struct vr_needs *needs, const struct vr_draws *draws,
                          struct vr_scope *scope);

struct vr_rows {
    size_t first, count;  /* in the table */
    size_t position;      /* of the first in its chain */
    size_t before, after; /* the rows that can be read on either side */
    size_t cell;          /* what was fitted without this cell serves; VR_NONE for the whole fit */
    size_t stride;
    double *inputs, *scratch; /* both at the first row */
    double *weights;          /* NULL if there are none */

    const struct vr_draws *draws;
    const struct vr_needs *needs;
    size_t capacity;
    /* Rows are read ahead, since a read from the spool costs far more than a block's worth of
     * copying. */
    double *held; /* the weights, then the inputs */
    size_t held_first, held_end;
};

static inline double *vr_input(const struct vr_rows *rows, size_t input)
{
    return rows->inputs + input * rows->stride;
}

static inline double *vr_scratch(const struct vr_rows *rows, size_t column)
{
    return rows->scratch + column * rows->stride;
}

static inline struct vr_matrix vr_block_of(const struct vr_rows *rows, const double *values,
                                           size_t columns)
{
    return vr_view(values, rows->count, columns, rows->stride);
}

static inline double *vr_column(struct vr_matrix matrix, size_t column)
{
    return matrix.values + column * matrix.stride;
}

static inline struct vr_matrix vr_columns_of(struct vr_matrix matrix, size_t first, size_t count)
{
    return vr_view(vr_column(matrix, first), matrix.rows, count, matrix.stride);
}

/* Copy all of `from` into `to`, starting at its row `first`. */
static inline void vr_copy_rows(struct vr_matrix from, struct vr_matrix to, size_t first)
{
    for (size_t j = 0; j < from.columns; j++)
        memcpy(vr_column(to, j) + first, vr_column(from, j), from.rows * sizeof(double));
}

/* The sum of `count` values from `first`; `weights` may be NULL. */
static inline double vr_weighted_sum(const double *values, const double *weights, size_t first,
                                     size_t count)
{
    return weights != NULL ? vr_dot(count, values + first, weights + first)
                           : vr_sum(count, values + first);
}

void vr_fill(size_t count, double value, double *values);

/* The same block, grown at its start by `earlier` rows, or shifted there if `count` is kept. */
struct vr_rows vr_rows_from(const struct vr_rows *rows, size_t earlier, size_t count);

int vr_rows_start(struct vr_rows *rows, const struct vr_draws *draws, const struct vr_needs *needs,
                  size_t capacity, struct vr_scope *scope);
/* Load the longest block that starts at `first` and stops by `end`. */
int vr_rows_load(struct vr_rows *rows, size_t first, size_t end, struct vr_scope *scope);

/*
 * Show every block to `visit`, with the `size` sums of its cell, and return the sums of all the
 * cells, which start at 0. Cells are visited on several threads.
 */
typedef int vr_visit(const void *job, const struct vr_rows *rows, double *sums,
                     struct vr_scope *scope);
double *vr_sum_cells(const struct vr_draws *draws, const struct vr_needs *needs, size_t size,
                     vr_visit *visit, const void *job, struct vr_scope *scope);

/* Add up the sums of every cell but one; folds.cells leaves out none. */
void vr_sum_without(const double *cells, size_t count, size_t size, size_t left_out, double *total);

#endif
