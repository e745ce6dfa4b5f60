/* Writes chain and adjusted streams, as CSV or binary, or into a table. */
#ifndef VR_IO_STREAM_WRITER_H
#define VR_IO_STREAM_WRITER_H

#include "io/output.h"
#include "io/table/builder.h"

struct vr_writer {
    struct vr_output *output;
    bool binary;
    bool numbered; /* add a .chain column */
    bool started;
    size_t width;

    /* With an empty table in place of the output, it becomes what reading the stream would give. */
    struct vr_table *table;
    struct vr_builder builder;
    struct vr_origin *origin;
    size_t number, chain_rows; /* of the chain that is being added */
};

/* Write the # lines for the rows that follow, and the header. Call it again when they change. */
int vr_writer_begin(struct vr_writer *writer, const struct vr_origin *origin,
                    const struct vr_strings *names, struct vr_scope *scope);

/* Replace `bytes` by the encoded rows of the chain with this number. Safe in threads. */
void vr_writer_encode(const struct vr_writer *writer, const struct vr_block *block, size_t number,
                      struct vr_text *bytes);

/* Write encoded rows, and empty `bytes`. */
int vr_writer_put(struct vr_writer *writer, struct vr_text *bytes);

/* Write some chains of a table, giving chain c the number c + 1 + offset. */
int vr_writer_chains(struct vr_writer *writer, const struct vr_table *table, size_t first_chain,
                     size_t count, size_t offset, struct vr_scope *scope);

int vr_writer_end(struct vr_writer *writer, struct vr_scope *scope);

/* A whole stream. */
int vr_write_table(struct vr_output *output, bool binary, const struct vr_table *table,
                   struct vr_scope *scope);

#endif
