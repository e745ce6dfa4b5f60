/* Standard output, or a file that is written whole or not at all. */
#ifndef VR_IO_OUTPUT_H
#define VR_IO_OUTPUT_H

#include <sys/types.h>

#include "base/text.h"

struct vr_output;

/* NULL or "-" is standard output. A file keeps its old contents until the output is committed. */
struct vr_output *vr_output_open(const char *path, struct vr_scope *scope);
/* A file in TMPDIR that can be read back at *path, until the scope closes. */
struct vr_output *vr_output_temporary(const char **path, struct vr_scope *scope);
/* The path of the unfinished file, on systems where it needs one, such as NFS; or NULL. */
const char *vr_output_draft(const struct vr_output *output);
bool vr_output_is_terminal(const struct vr_output *output);
/* Write the text and empty it. Fails if memory ran out while it was built. */
int vr_output_flush(struct vr_output *output, struct vr_text *text);
int vr_output_commit(struct vr_output *output, struct vr_scope *scope);

const char *vr_temporary_folder(void);
/* Record that errno came of a file in that folder. Returns -1. */
int vr_temporary_failed(struct vr_scope *scope);

/*
 * Open a new file in `folder`, or return -1 with errno set. Where the system allows, it has no
 * name (*name is NULL), so that nothing is left if the process is killed.
 */
int vr_open_temporary(const char *folder, mode_t mode, const char **name, struct vr_scope *scope);

#endif
