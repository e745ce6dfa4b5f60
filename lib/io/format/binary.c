/* vr's own binary streams. */
#include <string.h>

#include "io/read/reader.h"
#include "io/stream/stream.h"
#include "io/table/arrange.h"

enum { LARGEST_BLOCK = 1 << 25 }; /* doubles */

static bool detect(const struct vr_source *source, const struct vr_input *input)
{
    (void)input;
    return vr_starts_with(source->ahead, "\x89vr binary ");
}

static int read_header(struct vr_source *source, struct vr_origin *origin, struct vr_table *table)
{
    struct vr_cells cells = {.text.scope = source->scope};
    char *line;
    int status;

    while ((status = vr_source_line(source, &line)) == 1 && *line == '#')
        if (vr_origin_add_line(origin, line + 1 + (line[1] == ' '), table->scope) != 0)
            return vr_blame(table->scope, source->name);
    if (status != 1)
        return status < 0 ? -1 : vr_stream_cut(source, table->scope);
    if (vr_cells_split(&cells, line, strlen(line), ',') != 0)
        return -1;
    for (size_t j = 0; j < cells.count; j++)
        if (vr_table_add_column(table, vr_cell_name(vr_cell(&cells, j), table->scope)) != 0)
            return vr_blame(table->scope, source->name);
    return 0;
}

/* Returns 1 with the mark that ends the blocks, 0 if the stream stops first, or -1. */
static int read_blocks(struct vr_source *source, struct vr_table *table, uint64_t *mark)
{
    VR_LOCAL(local, table->scope);
    struct vr_builder builder;
    struct vr_block block = {0};
    size_t taken = 0;
    int status = 0;

    if (vr_builder_start(&builder, table, &local) != 0)
        return -1;
    for (;;) {
        if (vr_source_read(source, mark, sizeof *mark, &taken, &local) != 0)
            return -1;
        status = taken == sizeof *mark && (*mark == VR_END_MARK || *mark == VR_NEXT_MARK);
        if (status == 1 || taken < sizeof *mark)
            break;
        if (*mark > LARGEST_BLOCK / vr_max(table->width, 1))
            return vr_fail(&local,
                           "%s: after row %zu a block claims an impossible size; the stream is "
                           "damaged, so write it again",
                           source->name, vr_builder_rows(&builder));

        size_t count = *mark * table->width;
        block.rows = block.stride = *mark;
        if (VR_RESERVE(&local, block.values, count) != 0 ||
            vr_source_read(source, block.values, count * sizeof(double), &taken, &local) != 0)
            return -1;
        if (taken < count * sizeof(double))
            break;
        if (vr_builder_add(&builder, &block) != 0)
            return -1;
    }
    return vr_builder_flush(&builder) != 0 ? -1 : status;
}

static int read_part(struct vr_source *source, struct vr_loading *loading, uint64_t *mark)
{
    struct vr_origin *origin = vr_origin_new(source->name, loading->scope);
    struct vr_table *table = vr_table_new(loading->spool, loading->scope);

    if (origin == NULL || table == NULL || read_header(source, origin, table) != 0)
        return -1;
    table->binary = true;

    int status = read_blocks(source, table, mark);
    if (status == 0 && !loading->input->unfinished)
        return vr_stream_cut(source, loading->scope);
    if (status < 0 || vr_table_add_chain(table, table->rows, origin) != 0)
        return -1;
    if (status == 0) {
        *mark = VR_END_MARK;
        origin->fit.count = 0; /* they belong to the whole chain */
    }

    size_t column = vr_table_find(table, ".chain");
    return vr_loading_add(
        loading, column == VR_NONE ? table : vr_split_by_column(table, column, loading->scope));
}

static int read_binary(struct vr_source *source, struct vr_loading *loading)
{
    for (uint64_t mark = VR_END_MARK;;) {
        char *line;

        if (mark == VR_END_MARK) {
            if (vr_source_peek(source, sizeof VR_BINARY_MAGIC) != 0)
                return -1;
            if (source->available == 0)
                return 0;
            if (!vr_starts_with(source->ahead, VR_BINARY_MAGIC))
                return vr_fail(loading->scope, "%s: %s", source->name,
                               detect(source, loading->input)
                                   ? "this binary format is of a later vr; upgrade"
                                   : "what follows is not a binary stream; give other formats as "
                                     "separate files");
            if (vr_source_line(source, &line) < 0)
                return -1;
        }
        if (read_part(source, loading, &mark) != 0)
            return -1;
    }
}

const struct vr_reader vr_reader_binary = {.name = "binary", .detect = detect, .read = read_binary};
