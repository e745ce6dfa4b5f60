/* An HDF5 array as columns of a table, read in pieces so that more draws need no more memory. */
#ifndef VR_IO_HDF5_COLUMNS_H
#define VR_IO_HDF5_COLUMNS_H

#include "io/hdf5/file.h"
#include "io/table/table.h"

/* Its other axes, and the parts of its cells, make the columns. */
struct vr_hdf5_draws {
    const struct vr_hdf5_item *item;
    size_t chain_axis, draw_axis; /* the first may be VR_NONE */
    size_t draws;                 /* to take from each chain */
    /* Packed values stand for scale * value + offset, except that `fill` stands for NaN. */
    bool packed;
    double scale, offset, fill;
};

/* The number of columns. VR_NONE is a failure: the shape is absurd, or more than the file holds. */
size_t vr_hdf5_count_columns(const struct vr_hdf5_draws *array, struct vr_scope *scope);

/* Add those columns under borrowed names, to a table with a row for every draw of every chain. */
int vr_hdf5_add_columns(struct vr_table *table, const struct vr_hdf5_draws *array,
                        const struct vr_strings *names);

#endif
