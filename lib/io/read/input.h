/* Which files to read, and what the user says about them. */
#ifndef VR_IO_READ_INPUT_H
#define VR_IO_READ_INPUT_H

#include <stdbool.h>
#include <stddef.h>

struct vr_input {
    const char *const *paths; /* "-" is standard input */
    size_t path_count;
    const char *format;  /* the name of a reader; NULL to detect each file's */
    const char *group;   /* the run to read in an HDF5 file; NULL for the usual or only one */
    const char *layout;  /* the axes of an array, such as "draw,chain,variable"; NULL to infer */
    const char *weights; /* how to take weights: "importance", "counts", ...; NULL to infer */
    size_t walkers;      /* rows take turns among this many chains; 0 if they do not */
    bool unfinished;     /* accept a stream without its end mark */
    bool gradients;      /* the files hold gradients for the draws of others */
};

#endif
