/* The kinds of run that a group of an HDF5 file can hold. Messages do not name the file. */
#ifndef VR_IO_HDF5_RUNS_H
#define VR_IO_HDF5_RUNS_H

#include "io/hdf5/file.h"
#include "io/read/reader.h"

struct vr_hdf5_run {
    const struct vr_hdf5_item *root, *group;
    struct vr_origin *origin;
    const struct vr_loading *loading;
    struct vr_scope *scope; /* for what the table does not keep */
};

/* A group of ArviZ's, with what the group of statistics beside it says about the same draws. */
struct vr_table *vr_read_arviz(const struct vr_hdf5_run *run);

/* A group of emcee's HDFBackend. */
struct vr_table *vr_read_emcee(const struct vr_hdf5_run *run);

#endif
