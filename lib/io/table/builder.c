#include "io/table/builder.h"

#include <string.h>

enum { WORTH_A_WRITE = 250 }; /* rows */

int vr_builder_start(struct vr_builder *builder, struct vr_table *table, struct vr_scope *scope)
{
    size_t stride = vr_block_rows(table->width);

    *builder = (struct vr_builder){
        .table = table,
        .waiting = {.values = VR_NEW(scope, double, stride * table->width), .stride = stride},
    };
    return vr_check_memory(scope);
}

int vr_builder_flush(struct vr_builder *builder)
{
    int status = vr_table_append(builder->table, &builder->waiting);

    builder->waiting.rows = 0;
    return status;
}

int vr_builder_add(struct vr_builder *builder, const struct vr_block *block)
{
    struct vr_block *waiting = &builder->waiting;

    if (block->rows >= vr_min(WORTH_A_WRITE, waiting->stride))
        return vr_builder_flush(builder) != 0 ? -1 : vr_table_append(builder->table, block);
    if (waiting->rows + block->rows > waiting->stride && vr_builder_flush(builder) != 0)
        return -1;
    for (size_t j = 0; block->rows > 0 && j < builder->table->width; j++)
        memcpy(waiting->values + j * waiting->stride + waiting->rows,
               block->values + j * block->stride, block->rows * sizeof(double));
    waiting->rows += block->rows;
    return 0;
}
