#include "io/hdf5/library.h"

#ifndef VR_HDF5_LIBRARY

int vr_hdf5_load(struct vr_scope *scope)
{
    return vr_fail(scope,
                   "this vr was built without HDF5; in its source, run make clean, then make "
                   "deps, then make");
}

#else

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#include "io/table/table.h"

struct vr_hdf5_library vr_h5;

/* Some names are macros for the version that the headers describe. */
#define SPELT(name) #name
#define ENTRY(name) {SPELT(name), &vr_h5.name},

int vr_hdf5_load(struct vr_scope *scope)
{
    static const struct {
        const char *name;
        void *member;
    } symbols[] = {VR_HDF5_SYMBOLS(ENTRY)};

    /* A lock of ours would stop a sampler that is still writing. */
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);

    void *library = dlopen(strrchr(VR_HDF5_LIBRARY, '/') + 1, RTLD_LAZY);
    if (library == NULL)
        library = dlopen(VR_HDF5_LIBRARY, RTLD_LAZY);
    for (size_t i = 0; i < VR_LENGTH(symbols); i++) {
        void *address = library != NULL ? dlsym(library, symbols[i].name) : NULL;

        if (address == NULL)
            return vr_fail(scope, "cannot load the HDF5 library: %s; install it (libhdf5-dev)",
                           dlerror());
        memcpy(symbols[i].member, &address, sizeof address);
    }
    if (vr_h5.H5open() < 0 || vr_h5.H5Eset_auto2(H5E_DEFAULT, NULL, NULL) < 0 ||
        vr_h5.H5PLset_loading_state(0) < 0 || vr_h5.H5Lunregister(H5L_TYPE_EXTERNAL) < 0)
        return vr_fail(scope, "cannot start the HDF5 library; install it again");
    return 0;
}

static void release(void *id)
{
    vr_h5.H5Idec_ref(*(hid_t *)id);
}

hid_t vr_hdf5_keep(hid_t id, struct vr_scope *scope)
{
    hid_t *kept = id >= 0 ? VR_NEW(scope, hid_t, 1) : NULL;

    if (kept == NULL)
        return -1;
    *kept = id;
    return vr_defer(scope, release, kept) != 0 ? -1 : id;
}

static bool is_number(hid_t type)
{
    H5T_class_t class = vr_h5.H5Tget_class(type);

    return class == H5T_FLOAT || class == H5T_INTEGER || class == H5T_ENUM;
}

static hid_t array_as_doubles(hid_t type, const char *stem, struct vr_strings *parts)
{
    struct vr_scope *scope = parts->scope;
    hsize_t shape[H5S_MAX_RANK];
    int rank = vr_h5.H5Tget_array_dims2(type, shape);
    double count = 1;

    for (int a = 0; a < rank; a++)
        count *= (double)shape[a];
    if (rank < 1 || count < 1 || count + (double)parts->count > VR_MOST_COLUMNS ||
        !is_number(vr_hdf5_keep(vr_h5.H5Tget_super(type), scope)))
        return -1;
    for (size_t i = 0; i < (size_t)count; i++) {
        struct vr_text name = {.scope = scope};
        size_t within = (size_t)count;

        for (int a = 0; a < rank; a++) {
            within /= shape[a];
            vr_text_printf(&name, "%s%c%zu", a == 0 ? stem : "", a == 0 ? '[' : ',',
                           (size_t)(i / within % shape[a]));
        }
        vr_text_put(&name, "]");
        vr_strings_add(parts, vr_text_string(&name));
    }
    return vr_hdf5_keep(vr_h5.H5Tarray_create2(*vr_h5.H5T_NATIVE_DOUBLE_g, (unsigned)rank, shape),
                        scope);
}

static hid_t as_doubles(hid_t type, const char *stem, struct vr_strings *parts);

static hid_t record_as_doubles(hid_t type, const char *stem, struct vr_strings *parts)
{
    struct vr_scope *scope = parts->scope;
    hid_t record = vr_hdf5_keep(vr_h5.H5Tcreate(H5T_COMPOUND, 1), scope);
    size_t first = parts->count;

    for (int i = 0; i < vr_h5.H5Tget_nmembers(type); i++) {
        char *given = vr_h5.H5Tget_member_name(type, (unsigned)i);
        const char *name = vr_format(scope, "%s", given != NULL ? given : "");
        size_t offset = (parts->count - first) * sizeof(double);
        hid_t field = as_doubles(vr_hdf5_keep(vr_h5.H5Tget_member_type(type, (unsigned)i), scope),
                                 vr_format(scope, "%s.%s", stem, name), parts);

        vr_h5.H5free_memory(given);
        if (field >= 0 && (vr_h5.H5Tset_size(record, (parts->count - first) * sizeof(double)) < 0 ||
                           vr_h5.H5Tinsert(record, name, offset, field) < 0))
            parts->count = first + offset / sizeof(double);
    }
    return parts->count > first ? record : -1;
}

static hid_t as_doubles(hid_t type, const char *stem, struct vr_strings *parts)
{
    if (is_number(type)) {
        vr_strings_add(parts, stem);
        return *vr_h5.H5T_NATIVE_DOUBLE_g;
    }
    if (vr_h5.H5Tget_class(type) == H5T_ARRAY)
        return array_as_doubles(type, stem, parts);
    return vr_h5.H5Tget_class(type) == H5T_COMPOUND ? record_as_doubles(type, stem, parts) : -1;
}

hid_t vr_hdf5_as_doubles(hid_t type, struct vr_strings *parts)
{
    return as_doubles(type, "", parts);
}

#endif
