/* Turns the files of a command line, in any supported format, into one table of chains. */
#ifndef VR_IO_READ_LOAD_H
#define VR_IO_READ_LOAD_H

#include "io/read/input.h"
#include "io/table/table.h"

/* The table has at least one row and one column. Its values go into `spool`. */
struct vr_table *vr_read_chains(const struct vr_input *input, struct vr_spool *spool,
                                struct vr_scope *scope);

#endif
