/*
 * The bytes of one input. Here, and nowhere else, gzip is inflated, UTF-16 becomes UTF-8, a
 * byte-order mark is dropped and bare CRs become newlines.
 */
#ifndef VR_IO_TEXT_SOURCE_H
#define VR_IO_TEXT_SOURCE_H

#include "base/scope.h"

enum { VR_LONGEST_LINE = 64 << 20 };

struct vr_source {
    const char *path; /* NULL for standard input */
    const char *name; /* for messages */
    /* Bytes that are read but not yet taken, and a NUL. On opening, the first 64 kB at least. */
    char *ahead;
    size_t available;
    bool ended;  /* nothing follows `ahead` */
    size_t line; /* the number of lines taken */

    struct vr_scope *scope;
    struct vr_decoder *decoder;
    char *buffer;
};

/* "-" is standard input. */
struct vr_source *vr_source_open(const char *path, struct vr_scope *scope);

/* Have `size` bytes ahead, or all that are left. */
int vr_source_peek(struct vr_source *source, size_t size);

/* Take up to `size` bytes; fewer only at the end. */
int vr_source_read(struct vr_source *source, void *bytes, size_t size, size_t *taken,
                   struct vr_scope *scope);

/*
 * Take a line, without its line end; it lasts until the source is next used.
 * Returns 1, or 0 at the end of the input, or -1.
 */
int vr_source_line(struct vr_source *source, char **line);

/* Record that the line after those taken is longer than VR_LONGEST_LINE. Returns -1. */
int vr_source_overlong(const struct vr_source *source, struct vr_scope *scope);

#endif
