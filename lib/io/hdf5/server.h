/* What file.c asks of the subprocess that holds the HDF5 library. */
#ifndef VR_IO_HDF5_SERVER_H
#define VR_IO_HDF5_SERVER_H

#include "io/hdf5/file.h"

/* In a reply, each string ends with a NUL. */
enum vr_hdf5_verb {
    VR_HDF5_DESCRIBE,  /* the item's facts, and then a string for each part */
    VR_HDF5_ATTRIBUTE, /* a string, or nothing */
    VR_HDF5_NUMBERS,   /* doubles */
    VR_HDF5_TEXTS,     /* strings */
};

struct vr_hdf5_request {
    enum vr_hdf5_verb verb;
    char path[1024], attribute[32];
    size_t start[VR_HDF5_MOST_AXES], count[VR_HDF5_MOST_AXES];
};

struct vr_hdf5_server {
    const char *path;
    double bytes;
    int64_t file;                  /* 0 until the first request opens it */
    size_t for_numbers, for_facts; /* the address space that a request may use */
};

/* The `answer` of a vr_service whose state is a vr_hdf5_server. */
int vr_hdf5_answer(void *state, const void *request, struct vr_text *reply);

#endif
