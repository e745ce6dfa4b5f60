/*
 * All that a fit needs from the rows, as sums for each cell. Sums add, so the fit without any one
 * cell costs no further pass, and shards can be summed apart.
 *
 * The columns are a 1, the m controls, and the q integrands less their centres.
 */
#ifndef VR_FIT_SUMS_SUMS_H
#define VR_FIT_SUMS_SUMS_H

#include "fit/sums/control_sets.h"

enum vr_part {
    VR_TOTALS,       /* of each column, weighted */
    VR_PRODUCTS,     /* of each column with the 1 and the common controls: a lower trapezoid */
    VR_OWN_PRODUCTS, /* of each integrand's own controls and itself: a lower triangle for each */
    VR_WINDOWS,      /* likewise for moving sums, over their length: Bartlett's estimate */
    VR_HALF_WINDOWS, /* likewise for moving sums of half that length */
    VR_INSTRUMENTS,  /* of a 1 and the potentials with each column */
    VR_SLOPES,       /* of the potentials' gradients with one another */
    VR_TALLY,        /* a family's own */
    VR_PARTS,
};

/* Sums of a few consecutive rows each: enough for the windows, and for judging a fit. */
struct vr_batches {
    struct vr_matrix sums;
    size_t length;      /* in rows; one at the end of a chain or cell is shorter */
    size_t *cell_first; /* cells + 1 */
    size_t *chain;      /* of each */
};

struct vr_sums {
    /* Set by the caller. */
    const struct vr_mix *mix;
    size_t integrands, cell_count;
    const double *centres;
    unsigned parts;     /* a bit for each that is wanted */
    size_t window;      /* in rows */
    size_t batch_limit; /* about how many batches to keep; 0 for none */

    size_t controls, columns;     /* m, and 1 + m + q */
    size_t reserve;               /* as the mix has it, */
    const struct vr_columns *own; /* likewise, */
    size_t *own_offsets;          /* and the place of each integrand among the VR_OWN_PRODUCTS */
    size_t offsets[VR_PARTS], size;
    double *cells;
    struct vr_batches batches;
};

#define VR_PART(part) (1U << (part))

static inline bool vr_sums_want(const struct vr_sums *sums, enum vr_part part)
{
    return (sums->parts & VR_PART(part)) != 0;
}

/* The products of an integrand's own controls and, last, itself, in a cell or a total. */
static inline struct vr_matrix vr_own_products(const struct vr_sums *sums, const double *cell,
                                               size_t integrand)
{
    size_t side = sums->own[integrand].count + 1;

    return vr_dense(cell + sums->offsets[VR_OWN_PRODUCTS] + sums->own_offsets[integrand], side,
                    side);
}

/* Set the sizes and make room for the cells; unsuited if they would not fit in memory. */
int vr_sums_lay_out(struct vr_sums *sums, struct vr_scope *scope);

/* Add scale times the products of some rows of the columns. */
void vr_add_products(const struct vr_sums *sums, double scale, struct vr_matrix rows,
                     double *products);

#endif
