/* Adds rows to a table a few at a time, while the spool still gets long runs of each column. */
#ifndef VR_IO_TABLE_BUILDER_H
#define VR_IO_TABLE_BUILDER_H

#include "io/table/table.h"

struct vr_builder {
    struct vr_table *table;
    struct vr_block waiting;
};

/* The table must have all its columns. */
int vr_builder_start(struct vr_builder *builder, struct vr_table *table, struct vr_scope *scope);
/* One row is a block with a stride of 1. */
int vr_builder_add(struct vr_builder *builder, const struct vr_block *block);
int vr_builder_flush(struct vr_builder *builder);

static inline size_t vr_builder_rows(const struct vr_builder *builder)
{
    return builder->table->rows + builder->waiting.rows;
}

#endif
