/*
 * The rows of a grid, a chunk of text at a time. Threads race through lines of plain numbers;
 * from the first line that is anything else, a chunk is finished in order and with care.
 */
#include "base/number.h"
#include "base/pipeline.h"
#include "io/text/ending.h"
#include "io/text/grid.h"

enum { CHUNK_BYTES = 1 << 20 };

struct reading {
    struct vr_grid *grid;
    bool plain; /* lines of plain numbers mean what they seem to */
    struct vr_scope scope;
    struct vr_text carried; /* the start of a line that the last chunk cut */
    struct vr_endings endings;
};

struct chunk {
    char *text, *rest;
    size_t length;
    bool unterminated; /* its last newline is not in the file */
    struct vr_block block;
};

static bool separates(char c, char separator)
{
    return c == separator || (c == '\t' && separator == ' ');
}

static const char *scan_padded(const char *at, char separator, double *value)
{
    while (*at == ' ' || (*at == '\t' && separator == ' '))
        at++;
    if (*at != '"')
        return vr_scan_double(at, value);
    at = vr_scan_double(at + 1, value);
    return at != NULL && *at == '"' ? at + 1 : NULL;
}

/* Returns the length of the line with its newline, or 0 if it is not a row of plain numbers. */
static size_t scan_row(const char *line, const struct vr_dialect *dialect, double *row,
                       size_t stride)
{
    const char *at = line;
    char separator = dialect->separator;

    for (size_t left = dialect->width; left-- > 0; row += stride) {
        at = *at > '"' ? vr_scan_double(at, row) : scan_padded(at, separator, row);
        if (at == NULL || (left > 0 && !separates(*at++, separator)))
            return 0;
    }
    while (*at == '\r' || *at == ' ' || separates(*at, separator))
        at++;
    return *at == '\n' ? (size_t)(at + 1 - line) : 0;
}

static int take_chunk(struct vr_task *task)
{
    struct reading *reading = task->job;
    struct chunk *chunk = task->worker;
    struct vr_source *source = reading->grid->source;
    size_t length = reading->carried.length, taken;
    char *end = NULL;

    do {
        size_t wanted = source->ended ? vr_min(source->available, CHUNK_BYTES) : CHUNK_BYTES;

        if (length > VR_LONGEST_LINE)
            return vr_source_overlong(source, task->scope);
        if (VR_RESERVE(task->scope, chunk->text, length + wanted + 1 + VR_SCAN_SLACK) != 0 ||
            vr_source_read(source, chunk->text + length, wanted, &taken, task->scope) != 0)
            return -1;
        end = memrchr(chunk->text + length, '\n', taken);
        length += taken;
    } while (end == NULL && taken > 0);
    memcpy(chunk->text, vr_text_string(&reading->carried), reading->carried.length);
    reading->carried.length = 0;
    if (length == 0)
        return 0;

    chunk->unterminated = end == NULL;
    if (chunk->unterminated)
        *(end = chunk->text + length++) = '\n';
    chunk->length = (size_t)(end + 1 - chunk->text);
    reading->scope.context = task->scope->context;
    vr_text_add(&reading->carried, end + 1, length - chunk->length);
    memset(end + 1, 0, VR_SCAN_SLACK);
    return vr_check_memory(task->scope) != 0 ? -1 : 1;
}

/* A rejected move repeats a line, which is quicker to compare than to scan. */
static bool repeat_row(struct chunk *chunk, size_t length, size_t width)
{
    const struct vr_block *block = &chunk->block;
    double *value = block->values + block->rows;

    if (length == 0 || chunk->rest + length > chunk->text + chunk->length ||
        memcmp(chunk->rest - length, chunk->rest, length) != 0)
        return false;
    for (size_t j = 0; j < width; j++, value += block->stride)
        value[0] = value[-1];
    return true;
}

static int scan_chunk(struct vr_task *task)
{
    const struct reading *reading = task->job;
    const struct vr_dialect *dialect = &reading->grid->dialect;
    struct chunk *chunk = task->worker;
    struct vr_block *block = &chunk->block;
    const char *end = chunk->text + chunk->length;
    size_t lines = 0;

    chunk->rest = chunk->text;
    block->rows = 0;
    if (!reading->plain || chunk->unterminated)
        return 0;
    for (const char *at = chunk->text; at < end; lines++)
        at = (const char *)memchr(at, '\n', (size_t)(end - at)) + 1;
    block->stride = vr_min(lines, chunk->length / (2 * dialect->width));
    if (VR_RESERVE(task->scope, block->values, block->stride * dialect->width) != 0)
        return -1;
    for (size_t length = 0; block->rows < block->stride; block->rows++, chunk->rest += length) {
        if (!repeat_row(chunk, length, dialect->width))
            length = scan_row(chunk->rest, dialect, block->values + block->rows, block->stride);
        if (length == 0)
            break;
    }
    return 0;
}

static int add_rest(const struct reading *reading, const struct chunk *chunk, char *line)
{
    struct vr_grid *grid = reading->grid;
    const struct vr_block row = {.values = grid->row, .rows = 1, .stride = 1};

    for (char *end = chunk->text + chunk->length, *stop; line < end; line = stop + 1) {
        stop = memchr(line, '\n', (size_t)(end - line));
        grid->source->line++;
        bool plain = reading->plain && grid->record.length == 0 && !grid->rearranged &&
                     scan_row(line, &grid->dialect, grid->row, 1) > 0;
        if ((plain ? vr_builder_add(&grid->builder, &row)
                   : vr_grid_add_line(grid, line, (size_t)(stop - line))) != 0)
            return -1;
    }
    return 0;
}

/* Whether to leave out a last line that has no line end. */
static bool is_cut(const struct reading *reading, const struct chunk *chunk)
{
    const struct vr_grid *grid = reading->grid;
    const struct vr_source *source = grid->source;

    if (vr_comment_text(chunk->text) != NULL)
        return false;
    if (grid->whole_lines_only || grid->record.length > 0)
        return grid->whole_lines_only;

    enum vr_verdict verdict = vr_endings_judge(&reading->endings, chunk->text, chunk->length - 1,
                                               grid->row_width, &grid->dialect, source->scope);
    if (verdict == VR_CUT && !grid->keeps_last_line)
        return true;
    if (verdict != VR_WHOLE)
        vr_note(source->scope,
                "%s:%zu: the last row has no line end, and is kept; if it was cut short, remove it",
                source->name, source->line + 1);
    return false;
}

static int add_chunk(struct vr_task *task)
{
    struct reading *reading = task->job;
    const struct chunk *chunk = task->worker;
    struct vr_grid *grid = reading->grid;

    if (chunk->unterminated && is_cut(reading, chunk)) {
        grid->dropped_last_line = true;
        return 0;
    }
    vr_endings_add(&reading->endings, chunk->text, chunk->length, &grid->dialect);
    if (grid->record.length > 0 || grid->rearranged) /* inside quotes, or under a new header */
        return add_rest(reading, chunk, chunk->text);
    grid->source->line += chunk->block.rows;
    if (vr_builder_add(&grid->builder, &chunk->block) != 0)
        return -1;
    return add_rest(reading, chunk, chunk->rest);
}

int vr_grid_read_rows(struct vr_grid *grid)
{
    static const struct vr_pipeline pipeline = {
        .title = "reading",
        .worker_size = sizeof(struct chunk),
        .take = take_chunk,
        .work = scan_chunk,
        .give = add_chunk,
    };
    const struct vr_source *source = grid->source;
    struct reading reading = {
        .grid = grid,
        .plain = grid->dialect.decimal_mark == '.',
        .carried.scope = &reading.scope,
    };

    for (size_t j = 0; j < grid->table->width; j++)
        reading.plain &= grid->levels[j] == NULL;
    int status = vr_pipeline_run(&pipeline, &reading, VR_NONE, source->scope);
    vr_scope_close(&reading.scope);
    if (status == 0 && grid->record.length > 0)
        return vr_grid_unclosed_quote(grid);
    return status != 0 ? -1 : vr_builder_flush(&grid->builder);
}
