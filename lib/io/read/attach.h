/* Files that hold further values for the draws of another file: log densities and gradients. */
#ifndef VR_IO_READ_ATTACH_H
#define VR_IO_READ_ATTACH_H

#include "io/table/table.h"

/* The rows of `companion`, in the order of the draws of `chains` that they belong to. */
const struct vr_table *vr_align_rows(const struct vr_table *companion,
                                     const struct vr_table *chains, struct vr_scope *scope);

/* Whether a file has a name such as log_prob.npy, by which emcee's users save log densities. */
bool vr_names_log_density(const char *path);

/* Add lp__ to `chains`, from one column or from a matrix of draws by chains, either way round. */
int vr_attach_log_density(struct vr_table *chains, const struct vr_table *companion);

#endif
