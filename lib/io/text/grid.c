/* The head of a grid, and the careful way of reading a line. */
#include "io/text/grid.h"

#include "base/number.h"
#include "io/text/headings.h"
#include "io/text/totals.h"

enum { MOST_LEVELS = 100000, MOST_COMMENTS = 2000000, LONGEST_RECORD = 64 << 10 };
enum { SHORTEST_CHAIN = 20 };

static int add_mark(struct vr_grid *grid, const char *text)
{
    struct vr_scope *scope = grid->table->scope;

    if (grid->mark_count == MOST_COMMENTS)
        return vr_fail(scope, "%s:%zu: more than %d comment lines; remove them", grid->source->name,
                       grid->source->line, MOST_COMMENTS);
    if (VR_RESERVE(scope, grid->marks, grid->mark_count + 1) != 0)
        return -1;
    grid->marks[grid->mark_count++] = (struct vr_mark){
        .text = text != NULL ? vr_trimmed(scope, text, strlen(text)) : NULL,
        .line = grid->source->line,
        .rows_before = grid->table->rows + grid->builder.waiting.rows,
    };
    return vr_check_memory(scope);
}

/* Take `count` lines. Comments among them become marks; the rest are joined in `text`. */
static int take_lines(struct vr_grid *grid, size_t count, struct vr_text *text)
{
    char *line = NULL;

    for (size_t i = 0; i < count; i++) {
        if (vr_source_line(grid->source, &line) != 1)
            return -1;

        const char *comment = vr_comment_text(line);
        if (text == NULL && comment != NULL && add_mark(grid, comment) != 0)
            return -1;
        if (text != NULL)
            vr_text_printf(text, "%s%s", i > 0 ? "\n" : "", line);
    }
    return 0;
}

/* Take lines for as long as they are blank or comments. */
static int take_comments(struct vr_grid *grid)
{
    for (struct vr_source *source = grid->source;;) {
        if (vr_source_peek(source, source->available < 256 ? 64 << 10 : 0) != 0)
            return -1;

        bool blank = source->ahead[strspn(source->ahead, " \t\r")] == '\n';
        if (!blank && vr_comment_text(source->ahead) == NULL)
            return 0;
        if (take_lines(grid, 1, NULL) != 0)
            return -1;
    }
}

/* No file says which code page it is in. */
static void note_legacy_names(const struct vr_grid *grid)
{
    VR_LOCAL(local, grid->source->scope);

    for (size_t j = 0; grid->named && j < grid->cells.count; j++) {
        const char *name = vr_cell(&grid->cells, j), *shown = vr_printable(&local, name);

        if (!vr_equal(name, shown) && strstr(shown, "\\x") == NULL) {
            vr_note(&local,
                    "%s: its names are not UTF-8, and are read as Latin-1, as in '%s'; if that is "
                    "wrong, save it as UTF-8",
                    grid->source->name, shown);
            return;
        }
    }
}

static int add_columns(struct vr_grid *grid, struct vr_scope *scope)
{
    const struct vr_dialect *dialect = &grid->dialect;

    grid->indexed = grid->named && (dialect->row_names || *vr_cell(&grid->cells, 0) == '\0');
    for (size_t j = 0; j < dialect->width; j++) {
        bool index = j == 0 && grid->indexed;
        const char *name = index ? "index__"
                           : grid->named
                               ? vr_cell_name(vr_cell(&grid->cells, j - dialect->row_names), scope)
                               : "";

        if (grid->names_may_repeat && vr_table_find(grid->table, name) != VR_NONE)
            name = vr_format(scope, "%s(%zu)", name, j + 1);
        if (vr_table_add_column(grid->table,
                                *name != '\0' ? name : vr_format(scope, "x%zu", j + 1)) != 0)
            return vr_blame(scope, vr_format(scope, "%s:%zu", grid->source->name,
                                             vr_max(grid->source->line, 1)));
        if (dialect->is_text[j] && !grid->numbers_only) {
            grid->levels[j] = VR_NEW(scope, struct vr_names, 1);
            if (grid->levels[j] == NULL)
                return -1;
            grid->levels[j]->list.scope = scope;
        }
    }
    return 0;
}

int vr_grid_open(struct vr_grid *grid, struct vr_source *source, struct vr_spool *spool,
                 struct vr_scope *scope)
{
    struct vr_text header = {.scope = scope};
    struct vr_dialect *dialect = &grid->dialect;

    grid->source = source;
    grid->record.scope = grid->cells.text.scope = source->scope;
    grid->table = vr_table_new(spool, scope);
    if (grid->table == NULL)
        return -1;
    if (take_comments(grid) != 0 || vr_dialect_detect(source, dialect, scope) != 0 ||
        take_lines(grid, dialect->title_lines, NULL) != 0 ||
        take_lines(grid, dialect->header_lines, &header) != 0 ||
        (dialect->header_lines == 0 && take_comments(grid) != 0))
        return -1;

    grid->leading_marks = grid->mark_count;
    grid->first_line = source->line + 1;
    grid->header = header.bytes;
    if (grid->header != NULL &&
        vr_cells_split(&grid->cells, header.bytes, header.length, dialect->header_separator) != 0)
        return -1;
    if (dialect->header_separator != dialect->separator && grid->cells.count != dialect->width)
        return vr_fail(scope, "%s:%zu: the names do not match the rows; separate both alike",
                       source->name, source->line);
    grid->named = dialect->width > 0 && (grid->header != NULL || vr_find_comment_header(grid));
    grid->row_width = dialect->width;
    /* A later header may add a column of chain numbers. */
    grid->levels = VR_NEW(scope, struct vr_names *, dialect->width + 1);
    grid->row = VR_NEW(source->scope, double, dialect->width + 1);
    if (vr_check_memory(scope) != 0 || add_columns(grid, scope) != 0)
        return -1;
    note_legacy_names(grid);
    return vr_builder_start(&grid->builder, grid->table, source->scope);
}

/* Past MOST_LEVELS a column is an identifier, and its values are no longer told apart. */
static double level_of(struct vr_names *levels, const char *cell)
{
    size_t level = vr_names_find(levels, cell);
    double value;

    if (level != VR_NONE)
        return (double)level;
    if (levels->list.count == MOST_LEVELS ||
        (vr_cell_value(cell, '.', &value) && vr_is_missing(value)) ||
        vr_names_add(levels, vr_format(levels->list.scope, "%s", cell)) != 0)
        return vr_missing();
    return (double)(levels->list.count - 1);
}

static const char *ragged_remedy(const struct vr_grid *grid)
{
    if (grid->ragged_remedy != NULL)
        return grid->ragged_remedy;
    if (grid->dialect.separator == ',' && vr_builder_rows(&grid->builder) == 0 &&
        grid->cells.count > grid->table->width)
        return "name every column, and if commas mark decimals write points";
    return "mend or remove the row";
}

static int read_cell(struct vr_grid *grid, const char *cell, size_t column)
{
    const struct vr_source *source = grid->source;
    size_t pair[2];

    if (grid->levels[column] != NULL)
        grid->row[column] = level_of(grid->levels[column], cell);
    else if (column == 0 && grid->dialect.row_pairs && vr_cell_pair(cell, pair))
        grid->row[column] = (double)pair[0] * VR_PAIR_BASE + (double)pair[1];
    else if (vr_cell_value(cell, grid->dialect.decimal_mark, &grid->row[column]))
        return 0;
    else if (vr_names_total(cell))
        return vr_fail(source->scope, "%s:%zu: the row '%s' sums up the others; remove it",
                       source->name, source->line, cell);
    else
        return vr_fail(source->scope,
                       "%s:%zu: '%.40s' in column '%s' is not a number; write it as in "
                       "-1234%c5, or leave it empty if it is missing",
                       source->name, source->line, cell, vr_table_name(grid->table, column),
                       grid->dialect.decimal_mark);
    return 0;
}

/* Where the table has several columns of numbers. */
static bool holds_only_words(const struct vr_grid *grid)
{
    size_t numbers = 0;

    for (size_t j = 0; j < grid->cells.count; j++)
        if (!vr_cell_is_word(vr_cell(&grid->cells, j)) ||
            strspn(vr_cell(&grid->cells, j), "+-.$(0123456789") > 0)
            return false;
    for (size_t j = 0; j < grid->table->width; j++)
        numbers += grid->levels[j] == NULL;
    return numbers > 1 && grid->cells.count > 1;
}

/* A program that appends a few rows at a time may write its header each time, within one chain. */
static int add_comment(struct vr_grid *grid, const char *comment)
{
    size_t rows = vr_builder_rows(&grid->builder), above = grid->header_row;

    if (!vr_is_new_comment_header(grid, comment))
        return add_mark(grid, comment);
    grid->header_row = rows;
    return vr_follow_header(grid) != 0
               ? -1
               : add_mark(grid, rows - above >= SHORTEST_CHAIN ? NULL : comment);
}

static int add_cells(struct vr_grid *grid)
{
    const struct vr_source *source = grid->source;
    struct vr_cells *cells = &grid->cells;
    size_t width = grid->row_width;

    if (vr_is_new_header(grid))
        return vr_follow_header(grid) != 0 ? -1 : add_mark(grid, NULL);
    if (holds_only_words(grid))
        return vr_fail(source->scope,
                       "%s:%zu: this line has no numbers; remove it, or if it heads another table "
                       "give that as a separate file",
                       source->name, source->line);
    if (grid->dialect.gaps)
        vr_cells_close_gaps(cells);
    if (cells->count < width || vr_cells_filled(cells) > width)
        return vr_fail(source->scope,
                       "%s:%zu: this row has %zu cells and the table has %zu columns; %s",
                       source->name, source->line, cells->count, width, ragged_remedy(grid));
    for (size_t j = 0; j < width; j++) {
        size_t column = grid->rearranged ? grid->places[j] : j;

        if (column != VR_NONE && read_cell(grid, vr_cell(cells, j), column) != 0)
            return -1;
    }
    return vr_builder_add(&grid->builder,
                          &(struct vr_block){.values = grid->row, .rows = 1, .stride = 1});
}

int vr_grid_unclosed_quote(const struct vr_grid *grid)
{
    const struct vr_source *source = grid->source;

    return vr_fail(source->scope, "%s:%zu: a quote at or above this line is never closed; close it",
                   source->name, source->line);
}

int vr_grid_add_line(struct vr_grid *grid, char *line, size_t length)
{
    const struct vr_source *source = grid->source;
    struct vr_text *record = &grid->record;

    if (length > 2 && memcmp(line, "\x1F\x8B\x08", 3) == 0)
        return vr_fail(source->scope,
                       "%s:%zu: gzip data follow the text; compress all of the file or none, or "
                       "give its parts separately",
                       source->name, source->line);
    if (memchr(line, '\0', length) != NULL && vr_builder_rows(&grid->builder) == 0)
        return vr_fail(source->scope,
                       "%s:%zu: NUL bytes, so this is not a table of text; export it as CSV",
                       source->name, source->line);
    if (memchr(line, '\0', length) != NULL)
        return vr_fail(source->scope,
                       "%s:%zu: NUL bytes where text should be; the file is damaged, so cut it "
                       "before this line",
                       source->name, source->line);
    while (length > 0 && (line[length - 1] == '\r' || line[length - 1] == '\x1A'))
        length--;
    line[length] = '\0';
    if (record->length == 0) {
        line += vr_starts_with(line, "\xEF\xBB\xBF") ? 3 : 0;
        if (vr_equal(line, "```")) /* as pasted from Markdown; the opening fence is a title */
            return 0;
        if (vr_equal(line, grid->header) && !grid->rearranged)
            return add_mark(grid, NULL);
        if (vr_comment_text(line) != NULL)
            return add_comment(grid, vr_comment_text(line));
    }

    vr_text_put(record, line);
    if (vr_cells_split(&grid->cells, vr_text_string(record), record->length,
                       grid->dialect.separator) != 0)
        return -1;
    if (grid->cells.open_quote && record->length > LONGEST_RECORD)
        return vr_grid_unclosed_quote(grid);
    if (grid->cells.open_quote) {
        vr_text_put(record, "\n");
        return 0;
    }
    record->length = 0;
    return vr_cells_filled(&grid->cells) == 0 ? 0 : add_cells(grid);
}
