/* The columns that hold a parameter of a Stan program, and so its sizes. */
#ifndef VR_CHAIN_STAN_ELEMENTS_H
#define VR_CHAIN_STAN_ELEMENTS_H

#include "chain/stan/program.h"
#include "io/table/roles.h"

struct vr_stan_elements {
    const struct vr_stan_parameter *parameter;
    size_t sizes[VR_MOST_STAN_AXES];
    /* In the order of Stan's unconstrained vector: an array's last index runs fastest, and each
     * matrix in it lies a column after a column. None, if the parameter may be empty. */
    struct vr_columns columns;
};

/* The names may be M.1.2 or M[1,2], and count from 0 or from 1. */
int vr_stan_elements_find(struct vr_stan_elements *elements,
                          const struct vr_stan_parameter *parameter, const struct vr_table *table,
                          struct vr_scope *scope);

/* From a place among the columns to indices, which count from 0, and back. */
void vr_stan_indices_at(const struct vr_stan_elements *elements, size_t place, size_t *indices);
size_t vr_stan_place_of(const struct vr_stan_elements *elements, const size_t *indices);

/* The length of the variable's name that starts the name of a column. */
size_t vr_stan_stem_length(const char *column);

#endif
