#include "io/stream/writer.h"

#include "base/number.h"
#include "base/pipeline.h"
#include "io/stream/stream.h"
#include "io/text/cells.h"

enum { LONGEST_CELL = 25 }; /* with its comma */

/* Coefficients can run to hundreds of megabytes, so the text is written out as it grows. */
static int add_lines(struct vr_output *output, struct vr_text *text, const struct vr_meta *meta,
                     const char *kind)
{
    enum { HELD_BYTES = 1 << 20 };
    const char *stated = vr_meta_get(meta, "vr");

    vr_text_printf(text, "# vr: %s\n", stated != NULL ? stated : kind);
    for (size_t i = 0; i < meta->count; i++) {
        if (!vr_equal(meta->entries[i].key, "vr"))
            vr_text_printf(text, "# %s: %s\n", meta->entries[i].key, meta->entries[i].value);
        if (text->length > HELD_BYTES && vr_output_flush(output, text) != 0)
            return -1;
    }
    return 0;
}

static void add_word(struct vr_text *bytes, uint64_t word)
{
    vr_text_add(bytes, (const char *)&word, sizeof word);
}

static int end_chain(struct vr_writer *writer)
{
    size_t rows = writer->chain_rows;

    if (rows == 0)
        return 0;
    writer->chain_rows = 0;
    if (vr_builder_flush(&writer->builder) != 0)
        return -1;
    return vr_table_add_chain(writer->table, rows, writer->origin);
}

static int begin_table(struct vr_writer *writer, const struct vr_origin *origin,
                       const struct vr_strings *names)
{
    struct vr_scope *scope = writer->table->scope;

    if (end_chain(writer) != 0 || (writer->origin = vr_origin_new(origin->name, scope)) == NULL)
        return -1;
    vr_meta_copy(&writer->origin->meta, &origin->meta, NULL);
    vr_meta_copy(&writer->origin->fit, &origin->fit, NULL);
    if (writer->started)
        return vr_check_memory(scope);
    for (size_t j = 0; j < names->count; j++)
        if (vr_table_add_column(writer->table, vr_format(scope, "%s", names->items[j])) != 0)
            return -1;
    writer->started = true;
    writer->width = names->count;
    return vr_builder_start(&writer->builder, writer->table, scope);
}

int vr_writer_begin(struct vr_writer *writer, const struct vr_origin *origin,
                    const struct vr_strings *names, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_text text = {.scope = &local};

    if (writer->table != NULL)
        return begin_table(writer, origin, names);
    if (writer->binary && vr_output_is_terminal(writer->output))
        return vr_misuse(
            scope,
            "a binary stream would garble the terminal; pipe it on, or give -o FILE or --csv");
    if (writer->binary && writer->started)
        add_word(&text, VR_NEXT_MARK);
    else
        vr_text_put(&text, writer->binary ? VR_BINARY_MAGIC : writer->started ? "# next\n" : "");
    if ((origin->fit.count > 0 &&
         add_lines(writer->output, &text, &origin->fit, VR_COEFFICIENTS) != 0) ||
        add_lines(writer->output, &text, &origin->meta, VR_CHAIN) != 0)
        return -1;

    /* In CSV a second header would be a row to R and pandas. */
    if (writer->binary || !writer->started) {
        for (size_t j = 0; j < names->count; j++) {
            vr_text_put(&text, j > 0 ? "," : "");
            vr_text_cell(&text, names->items[j]);
        }
        vr_text_put(&text, writer->numbered ? ",.chain\n" : "\n");
    }
    writer->started = true;
    writer->width = names->count;
    return vr_output_flush(writer->output, &text);
}

static void encode_binary(const struct vr_writer *writer, const struct vr_block *block,
                          double number, struct vr_text *bytes)
{
    add_word(bytes, block->rows);
    for (size_t j = 0; j < writer->width; j++)
        vr_text_add(bytes, (const char *)(block->values + j * block->stride),
                    block->rows * sizeof(double));
    for (size_t r = 0; writer->numbered && r < block->rows; r++)
        vr_text_add(bytes, (const char *)&number, sizeof number);
}

/* How many cells, from the first, a row shares with the row above, as after a rejected move. */
static size_t repeated_cells(const struct vr_block *block, size_t row, size_t width)
{
    const double *value = block->values + row;
    size_t count = 0;

    for (; row > 0 && count < width && vr_bits(value[0]) == vr_bits(value[-1]); count++)
        value += block->stride;
    return count;
}

static void encode_csv(const struct vr_writer *writer, const struct vr_block *block, double number,
                       struct vr_text *bytes)
{
    VR_LOCAL(local, bytes->scope);
    size_t room = block->rows * (writer->width + 1) * LONGEST_CELL + VR_NUMBER_ROOM;
    size_t *cell_starts = VR_NEW(&local, size_t, writer->width + 1); /* in the row above */

    if (cell_starts == NULL || VR_RESERVE(bytes->scope, bytes->bytes, room) != 0)
        return;
    char *at = bytes->bytes, *start = at;
    for (size_t r = 0; r < block->rows; r++) {
        size_t repeated = repeated_cells(block, r, writer->width);

        start = memmove(at, start, cell_starts[repeated]);
        at += cell_starts[repeated];
        for (size_t j = repeated; j < writer->width; j++) {
            at = vr_print_double(block->values[j * block->stride + r], at);
            *at++ = ',';
            cell_starts[j + 1] = (size_t)(at - start);
        }
        if (writer->numbered)
            at = vr_print_double(number, at);
        else if (--at == start + writer->width - 1)
            at = stpcpy(at, "NA"); /* or the row would pass for a blank line */
        *at++ = '\n';
    }
    bytes->length = (size_t)(at - bytes->bytes);
}

void vr_writer_encode(const struct vr_writer *writer, const struct vr_block *block, size_t number,
                      struct vr_text *bytes)
{
    bytes->length = 0;
    if (block->rows == 0)
        return;
    if (writer->table != NULL)
        add_word(bytes, number);
    (writer->binary || writer->table != NULL ? encode_binary : encode_csv)(writer, block,
                                                                           (double)number, bytes);
}

/* For a table the bytes are the chain's number, and then a binary block. */
int vr_writer_put(struct vr_writer *writer, struct vr_text *bytes)
{
    uint64_t words[2];

    if (writer->table == NULL)
        return vr_output_flush(writer->output, bytes);
    if (vr_check_memory(bytes->scope) != 0)
        return -1;
    if (bytes->length == 0)
        return 0;
    memcpy(words, bytes->bytes, sizeof words);
    if (words[0] != writer->number && end_chain(writer) != 0)
        return -1;
    writer->number = words[0];
    writer->chain_rows += words[1];
    bytes->length = 0;
    return vr_builder_add(&writer->builder,
                          &(struct vr_block){.values = (void *)(bytes->bytes + sizeof words),
                                             .rows = words[1],
                                             .stride = words[1]});
}

struct copying {
    struct vr_writer *writer;
    const struct vr_table *table;
    size_t chain, end_chain, offset, row;
};

struct copier {
    struct vr_block block;
    struct vr_text bytes;
    size_t first, number;
};

static int start_copier(struct vr_task *task)
{
    const struct copying *copying = task->job;
    struct copier *copier = task->worker;

    copier->bytes.scope = task->scope;
    copier->block.stride = vr_block_rows(copying->table->width);
    copier->block.values =
        VR_NEW(task->scope, double, copier->block.stride * copying->table->width);
    return 0;
}

static int take_rows(struct vr_task *task)
{
    struct copying *copying = task->job;
    struct copier *copier = task->worker;

    if (copying->chain == copying->end_chain)
        return 0;

    const struct vr_chain *chain = &copying->table->chains[copying->chain];
    copier->first = chain->first + copying->row;
    copier->number = copying->chain + 1 + copying->offset;
    copier->block.rows = vr_min(copier->block.stride, chain->rows - copying->row);
    copying->row = (copying->row + copier->block.rows) % chain->rows;
    copying->chain += copying->row == 0;
    return 1;
}

static int encode_rows(struct vr_task *task)
{
    const struct copying *copying = task->job;
    struct copier *copier = task->worker;

    if (vr_table_read_block(copying->table, NULL, copying->table->width, copier->first,
                            &copier->block, task->scope) != 0)
        return -1;
    vr_writer_encode(copying->writer, &copier->block, copier->number, &copier->bytes);
    return 0;
}

static int write_rows(struct vr_task *task)
{
    const struct copying *copying = task->job;

    return vr_writer_put(copying->writer, &((struct copier *)task->worker)->bytes);
}

int vr_writer_chains(struct vr_writer *writer, const struct vr_table *table, size_t first_chain,
                     size_t count, size_t offset, struct vr_scope *scope)
{
    const struct vr_pipeline pipeline = {
        .worker_size = sizeof(struct copier),
        .most_threads = table->width > 4000 ? 1 : 0, /* a block of such rows is large */
        .start = start_copier,
        .take = take_rows,
        .work = encode_rows,
        .give = write_rows,
    };
    struct copying copying = {
        .writer = writer,
        .table = table,
        .chain = first_chain,
        .end_chain = first_chain + count,
        .offset = offset,
    };

    return vr_pipeline_run(&pipeline, &copying, VR_NONE, scope);
}

int vr_writer_end(struct vr_writer *writer, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_text text = {.scope = &local};

    if (writer->table != NULL)
        return end_chain(writer);
    if (writer->binary)
        add_word(&text, VR_END_MARK);
    else
        vr_text_put(&text, "# end\n");
    return vr_output_flush(writer->output, &text);
}

int vr_write_table(struct vr_output *output, bool binary, const struct vr_table *table,
                   struct vr_scope *scope)
{
    struct vr_writer writer = {
        .output = output, .binary = binary, .numbered = table->chain_count > 1};

    for (size_t first = 0, end; first < table->chain_count; first = end) {
        const struct vr_origin *origin = table->chains[first].origin;

        for (end = first + 1; end < table->chain_count; end++)
            if (!vr_origin_agrees(origin, table->chains[end].origin))
                break;
        if (vr_writer_begin(&writer, origin, &table->names.list, scope) != 0 ||
            vr_writer_chains(&writer, table, first, end - first, 0, scope) != 0)
            return -1;
    }
    return vr_writer_end(&writer, scope);
}
