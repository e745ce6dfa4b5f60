/*
 * The groups and arrays of an HDF5 file. Damaged files can crash or hang the HDF5 library, which is
 * also slow to load, so it runs in a subprocess. Messages do not name the file.
 */
#ifndef VR_IO_HDF5_FILE_H
#define VR_IO_HDF5_FILE_H

#include <stdint.h>

#include "base/names.h"
#include "io/text/source.h"

#define VR_HDF5_MAGIC "\x89HDF\r\n\x1A\n"
#define VR_HDF5_DAMAGED "this HDF5 file is damaged; copy or save it again"

enum { VR_HDF5_MOST_AXES = 32 };

enum vr_hdf5_kind {
    VR_HDF5_ABSENT,
    VR_HDF5_GROUP,
    VR_HDF5_FLOATS, /* or records, of which only the numbers are read */
    VR_HDF5_INTEGERS,
    VR_HDF5_TEXT,
    VR_HDF5_OTHER,
    VR_HDF5_ELSEWHERE, /* it lies in another file, which is never opened */
};

struct vr_hdf5_facts {
    enum vr_hdf5_kind kind;
    size_t rank, shape[VR_HDF5_MOST_AXES];
    size_t chunk[VR_HDF5_MOST_AXES]; /* the shape of its stored pieces; 1s if it is in one */
    bool compressed;
    double most_cells; /* that its bytes in the file could hold */
    /* The id of each axis is that of the array that labels it, its dimension scale; or 0. */
    uint64_t id, axis_ids[VR_HDF5_MOST_AXES];
};

struct vr_hdf5_item {
    const struct vr_subprocess *file;
    const char *path, *name; /* the path has no slash at either end, and is empty for the root */
    struct vr_hdf5_facts is;
    /*
     * A group's members, in the order of their making where that is recorded. Of an array, a suffix
     * for each number in a cell: one that is empty, or those such as "[1]" and ".field".
     */
    struct vr_names parts;
};

/* The root group. What is not a plain file, such as a pipe or gzip, is first copied to TMPDIR. */
const struct vr_hdf5_item *vr_hdf5_open(struct vr_source *source, struct vr_scope *scope);

/* The item at a path below a group. Its absence is a kind, and no failure. */
const struct vr_hdf5_item *vr_hdf5_find(const struct vr_hdf5_item *group, const char *path,
                                        struct vr_scope *scope);

/* Fails if the item lies elsewhere. */
int vr_hdf5_require_here(const struct vr_hdf5_item *item, struct vr_scope *scope);

static inline bool vr_hdf5_holds_numbers(const struct vr_hdf5_item *item)
{
    return item->is.kind == VR_HDF5_FLOATS || item->is.kind == VR_HDF5_INTEGERS;
}

/* An attribute of one value, as text; empty if there is none. */
const char *vr_hdf5_attribute(const struct vr_hdf5_item *item, const char *name,
                              struct vr_scope *scope);

/* A box of an array, with its last axis fastest. Cells that were never written are a failure. */
double *vr_hdf5_numbers(const struct vr_hdf5_item *item, const size_t *start, const size_t *count,
                        struct vr_scope *scope);

/* Add every value of a short array of text or numbers, as text. */
int vr_hdf5_texts(const struct vr_hdf5_item *item, struct vr_strings *texts);

#endif
