/* The list of file formats. */
#ifndef VR_IO_READ_REGISTRY_H
#define VR_IO_READ_REGISTRY_H

#include "io/read/reader.h"

struct vr_strings vr_format_names(struct vr_scope *scope);
const struct vr_reader *vr_reader_find(const char *name, struct vr_scope *scope);

/* Never NULL: what no other reader recognises is a plain table. */
const struct vr_reader *vr_reader_detect(const struct vr_source *source,
                                         const struct vr_input *input);

/* Let one reader, or with NULL each, combine its tables. */
int vr_readers_finish(const struct vr_reader *only, struct vr_loading *loading);

#endif
