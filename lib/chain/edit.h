/* vr-cat: cutting chains, joining further values to them, and declaring what they hold. */
#ifndef VR_CHAIN_EDIT_H
#define VR_CHAIN_EDIT_H

#include "io/read/load.h"
#include "io/table/arrange.h"

/* Zero or NULL leaves a thing as it is. The edits are made in the order of these fields. */
struct vr_edits {
    const char *has;
    const char *lp; /* a column, a file or a formula */
    struct vr_strings select, state;
    const char *stan;            /* a Stan program, in place of `state` */
    struct vr_strings gradients; /* a file, or one for each chain */
    struct vr_meta lines;
    struct vr_burn burn;
    size_t thin;
    const char *bounds;
    bool quiet; /* do not pass on the readers' remarks, as a report will show them */
};

struct vr_table *vr_read_edited(const struct vr_input *input, const struct vr_edits *edits,
                                struct vr_spool *spool, struct vr_scope *scope);

#endif
