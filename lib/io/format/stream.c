/* vr's own CSV streams. */
#include <string.h>

#include "io/read/reader.h"
#include "io/stream/stream.h"
#include "io/table/arrange.h"

static bool detect(const struct vr_source *source, const struct vr_input *input)
{
    const char *comment = vr_comment_text(source->ahead + strspn(source->ahead, " \t\r\n"));

    (void)input;
    return comment != NULL && vr_starts_with(comment + (*comment == ' '), "vr:");
}

/* Where the reading of the marks has got to. A part ends at "# next" or "# end". */
struct parts {
    struct vr_grid *grid;
    struct vr_origin *origin; /* NULL between parts */
    size_t first_row;
    bool ended;
};

static int close_part(struct parts *parts, size_t end_row)
{
    struct vr_origin *origin = parts->origin;
    struct vr_table *table = parts->grid->table;
    size_t rows = end_row - parts->first_row;

    parts->origin = NULL;
    parts->first_row = end_row;
    if (origin == NULL && rows > 0)
        return vr_fail(table->scope,
                       "%s: rows follow '# end' without # lines of their own; join whole streams",
                       parts->grid->source->name);
    return origin == NULL ? 0 : vr_table_add_chain(table, rows, origin);
}

static int read_mark(struct parts *parts, const struct vr_mark *mark, bool unfinished)
{
    struct vr_source *source = parts->grid->source;
    struct vr_scope *scope = parts->grid->table->scope;
    bool ends = vr_equal(mark->text, "end"), starts = vr_starts_with(mark->text, "vr:");

    if (ends || vr_equal(mark->text, "next")) {
        parts->ended = ends;
        return close_part(parts, mark->rows_before);
    }
    if (starts && (parts->origin == NULL || vr_meta_get(&parts->origin->meta, "vr") != NULL)) {
        if (parts->origin != NULL && !unfinished) {
            source->line = mark->line;
            return vr_stream_cut(source, scope);
        }
        if (close_part(parts, mark->rows_before) != 0 ||
            (parts->origin = vr_origin_new(source->name, scope)) == NULL)
            return -1;
        parts->ended = false;
    }
    if (parts->origin != NULL && mark->rows_before == parts->first_row &&
        vr_origin_add_line(parts->origin, mark->text, scope) != 0)
        return vr_blame(scope, vr_format(scope, "%s:%zu", source->name, mark->line));
    return 0;
}

/* Fail early on what is not a chain, and on a later format, whose rows may not make sense. */
static int check_head(const struct vr_grid *grid, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_origin *origin = vr_origin_new(grid->source->name, &local);

    for (size_t i = 0; origin != NULL && i < grid->mark_count; i++)
        if (vr_starts_with(grid->marks[i].text, "vr:") &&
            vr_origin_add_line(origin, grid->marks[i].text, scope) != 0)
            return vr_blame(scope, origin->name);
    if (origin == NULL)
        return -1;
    if (grid->table->width == 0)
        return vr_stream_cut(grid->source, scope);
    if (vr_meta_is(&origin->meta, "vr", VR_CHAIN) || vr_meta_is(&origin->meta, "vr", VR_ADJUSTED))
        return 0;
    return vr_fail(scope, "%s: this is not a chain; %s", origin->name,
                   origin->meta.count > 0
                       ? "a shard's sums or summary goes to --merge"
                       : "coefficients go to vr-cv -c, with the chain after them");
}

static int read_stream(struct vr_source *source, struct vr_loading *loading)
{
    struct vr_grid grid = {
        .whole_lines_only = true,
        .numbers_only = true,
        .dialect.headed = true,
        .ragged_remedy = "mend the row, or give streams with different columns as separate files",
    };
    struct parts parts = {.grid = &grid};
    bool unfinished = loading->input->unfinished;

    if (vr_grid_open(&grid, source, loading->spool, loading->scope) != 0 ||
        check_head(&grid, loading->scope) != 0 || vr_grid_read_rows(&grid) != 0)
        return -1;
    for (size_t i = 0; i < grid.mark_count; i++)
        if (grid.marks[i].text != NULL && read_mark(&parts, &grid.marks[i], unfinished) != 0)
            return -1;
    if ((!parts.ended || grid.dropped_last_line) && !unfinished)
        return vr_stream_cut(source, loading->scope);
    if (parts.origin != NULL)
        parts.origin->fit.count = 0; /* they belong to the whole chain */
    if (close_part(&parts, grid.table->rows) != 0)
        return -1;

    size_t column = vr_table_find(grid.table, ".chain");
    return vr_loading_add(loading, column == VR_NONE
                                       ? grid.table
                                       : vr_split_by_column(grid.table, column, loading->scope));
}

const struct vr_reader vr_reader_stream = {.name = "vr", .detect = detect, .read = read_stream};
