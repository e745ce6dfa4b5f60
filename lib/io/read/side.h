/* Files that lie beside a chain and describe it. */
#ifndef VR_IO_READ_SIDE_H
#define VR_IO_READ_SIDE_H

#include "io/read/reader.h"

/* Whether the name is one that samplers give to such files, so that `root*` can be an argument. */
bool vr_is_side_file(const char *path);

/* What follows the last slash. */
const char *vr_base_name(const char *path);

/* `path`, or else its gzipped form, if there is such a file; otherwise NULL. */
const char *vr_existing_file(const char *path, struct vr_scope *scope);

/*
 * The side file of a chain root_1.txt, root.1.txt or root.txt: the one argument that ends in
 * `suffix`, or else root followed by `suffix`. NULL if there is neither.
 */
const char *vr_find_side_file(const struct vr_source *chain, const struct vr_input *input,
                              const char *suffix);

int vr_read_side_source(struct vr_source *source, struct vr_side_file *file,
                        struct vr_scope *scope);
/* A NULL path gives no lines. */
int vr_read_side_file(const char *path, struct vr_side_file *file, struct vr_scope *scope);

/* Add the key=value lines of a chain's side file, if it has that one. */
int vr_read_side_settings(const struct vr_source *chain, const struct vr_input *input,
                          const char *suffix, struct vr_meta *settings);

/* The words of a line, up to any comment. */
struct vr_strings vr_words(const char *line, struct vr_scope *scope);

#endif
