/* What it means when the iteration numbers of a table go back. */
#ifndef VR_IO_READ_RESTARTS_H
#define VR_IO_READ_RESTARTS_H

#include "io/table/table.h"

/* What the file says of its chains. */
enum vr_chain_signs {
    VR_NO_SIGNS,
    VR_LABELLED_CHAINS, /* a column told them apart */
    VR_RUN_LOG,         /* its program appends to it when a run is resumed from a checkpoint */
};

/*
 * Where the counter in `column` goes back to its start, a chain starts. Where it goes back part
 * of the way the run was resumed, and the later rows replace the earlier; without signs of that,
 * a chain starts, with a warning.
 */
struct vr_table *vr_follow_restarts(const struct vr_table *table, size_t column,
                                    enum vr_chain_signs signs, struct vr_scope *scope);

#endif
