/* The index of CODA chains: "name first last" for each variable, in line numbers. */
#ifndef VR_IO_FORMAT_CODA_INDEX_H
#define VR_IO_FORMAT_CODA_INDEX_H

#include "io/read/side.h"

struct vr_coda_entry {
    const char *name;
    size_t first, end; /* rows, from 0 */
};

struct vr_coda_index {
    const char *name;
    struct vr_coda_entry *entries;
    size_t count;
};

bool vr_is_coda_index(const struct vr_source *source, const struct vr_input *input);
int vr_parse_coda_index(const struct vr_side_file *file, struct vr_coda_index *index,
                        struct vr_scope *scope);

#endif
