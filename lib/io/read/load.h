/* Turns the files of a command line, in any supported format, into one table of chains. */
#ifndef VR_IO_READ_LOAD_H
#define VR_IO_READ_LOAD_H

#include "io/table/table.h"

struct vr_input {
    const char *const *paths; /* "-" is standard input */
    size_t path_count;
    const char *format;  /* the name of a reader; NULL to detect each file's */
    const char *layout;  /* the axes of an array, such as "draw,chain,variable"; NULL to infer */
    const char *weights; /* how to take weights: "importance", "counts", ...; NULL to infer */
    size_t walkers;      /* rows take turns among this many chains; 0 if they do not */
    bool unfinished;     /* accept a stream without its end mark */
};

/* The table has at least one row and one column. Its values go into `spool`. */
struct vr_table *vr_read_chains(const struct vr_input *input, struct vr_spool *spool,
                                struct vr_scope *scope);

struct vr_strings vr_format_names(struct vr_scope *scope);

#endif
