/* A group of a NetCDF-4 file, as xarray writes it: arrays whose axes have names and labels. */
#ifndef VR_IO_HDF5_NETCDF_H
#define VR_IO_HDF5_NETCDF_H

#include "io/hdf5/columns.h"

struct vr_netcdf_array {
    const struct vr_hdf5_item *item;
    struct vr_strings labels; /* if it is an axis, once they are needed */
};

struct vr_netcdf_group {
    const struct vr_hdf5_item *item;
    struct vr_netcdf_array *arrays; /* its own, and then the root's, which may lend it axes */
    size_t own, count;
    /* The first may be NULL. The second is `draw`, or else `sample`, or NULL. */
    const struct vr_hdf5_item *chain, *draw;
    struct vr_scope *scope;
};

int vr_netcdf_open(struct vr_netcdf_group *group, const struct vr_hdf5_item *root,
                   const struct vr_hdf5_item *item, struct vr_scope *scope);

/* Its array of that name, or the root's, or NULL. */
const struct vr_hdf5_item *vr_netcdf_find(const struct vr_netcdf_group *group, const char *name);

/* The place among an array's axes of the one that `axis` labels, or VR_NONE. */
size_t vr_netcdf_axis(const struct vr_hdf5_item *array, const struct vr_hdf5_item *axis);

/* Whether an array, which may be NULL, has numbers for each draw of each chain. */
bool vr_netcdf_has_draws(const struct vr_netcdf_group *group, const struct vr_hdf5_item *array);

/* Add the columns of such an array, under the names `stem` or stem[label,label,...]. */
int vr_netcdf_add_columns(struct vr_table *table, const struct vr_netcdf_group *group,
                          const struct vr_hdf5_item *array, const char *stem);

/* 1 if two groups number their chains and draws alike, 0 if not, or -1. */
int vr_netcdf_same_draws(const struct vr_netcdf_group *a, const struct vr_netcdf_group *b);

/* The step between the last two numbers of the draws, or 1. */
int vr_netcdf_thinning(const struct vr_netcdf_group *group, double *step);

#endif
