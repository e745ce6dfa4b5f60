/*
 * The HDF5 library, loaded at run time so that nothing else waits for it or links with it. The
 * build sets VR_HDF5_LIBRARY to its path, or leaves that undefined to do without.
 */
#ifndef VR_IO_HDF5_LIBRARY_H
#define VR_IO_HDF5_LIBRARY_H

#include "base/text.h"

#ifdef VR_HDF5_LIBRARY
#include <hdf5.h>

// clang-format off
#define VR_HDF5_SYMBOLS(X) \
    X(H5open) X(H5free_memory) X(H5Eset_auto2) X(H5Ewalk2) X(H5PLset_loading_state) \
    X(H5Zfilter_avail) X(H5Fopen) X(H5Fget_file_image) X(H5Oopen) X(H5Rcreate) X(H5Idec_ref) \
    X(H5Iget_type) X(H5Literate) X(H5Lget_info) X(H5Lunregister) X(H5Gget_create_plist) \
    X(H5Aexists) X(H5Aopen) X(H5Aget_space) X(H5Aget_type) X(H5Aread) \
    X(H5Dget_create_plist) X(H5Dget_space) X(H5Dget_type) X(H5Dget_storage_size) \
    X(H5Dget_chunk_storage_size) X(H5Dread) \
    X(H5Pcreate) X(H5Pset_fapl_stdio) X(H5Pset_sieve_buf_size) X(H5Pget_link_creation_order) \
    X(H5Pget_layout) X(H5Pget_chunk) X(H5Pget_external_count) X(H5Pget_nfilters) X(H5Pget_filter2) \
    X(H5Screate_simple) X(H5Sget_simple_extent_dims) X(H5Sget_simple_extent_npoints) \
    X(H5Sselect_hyperslab) \
    X(H5Tget_class) X(H5Tget_size) X(H5Tget_super) X(H5Tget_array_dims2) X(H5Tget_nmembers) \
    X(H5Tget_member_name) X(H5Tget_member_type) X(H5Tis_variable_str) X(H5Tcopy) X(H5Tcreate) \
    X(H5Tarray_create2) X(H5Tvlen_create) X(H5Tinsert) X(H5Tset_size) \
    X(H5T_NATIVE_DOUBLE_g) X(H5T_STD_REF_OBJ_g) X(H5P_CLS_FILE_ACCESS_ID_g)
// clang-format on

/* The address of each, under its own name. */
struct vr_hdf5_library {
#define VR_HDF5_MEMBER(name) __typeof__(name) *(name);
    VR_HDF5_SYMBOLS(VR_HDF5_MEMBER)
};

/* Set only in the subprocess, which has one thread. */
extern struct vr_hdf5_library vr_h5;

/* Have the scope close an identifier, and return it. Calls on a negative one fail harmlessly. */
hid_t vr_hdf5_keep(hid_t id, struct vr_scope *scope);

/*
 * A type of doubles that `type` can be read as, or -1 if it holds no numbers. Adds a suffix for
 * each to `parts`, as in vr_hdf5_item.
 */
hid_t vr_hdf5_as_doubles(hid_t type, struct vr_strings *parts);
#endif

/* Fill vr_h5, with the library's messages, plug-ins, locks and external links turned off. */
int vr_hdf5_load(struct vr_scope *scope);

#endif
