/* The bytes of a file, inflated if it is gzipped. */
#ifndef VR_IO_TEXT_FILE_H
#define VR_IO_TEXT_FILE_H

#include "base/scope.h"

struct vr_file;

/* With NULL for `path`, standard input. The name is for messages. */
struct vr_file *vr_file_open(const char *path, const char *name, struct vr_scope *scope);

/* Gives some bytes, or none at the end. */
int vr_file_read(struct vr_file *file, char *bytes, size_t size, size_t *count,
                 struct vr_scope *scope);

#endif
