#include "io/read/reader.h"

#include <math.h>
#include <string.h>

#include "io/text/totals.h"

int vr_loading_add(struct vr_loading *loading, struct vr_table *table)
{
    if (table == NULL || VR_RESERVE(loading->scope, loading->tables, loading->count + 1) != 0)
        return -1;
    loading->tables[loading->count++] = table;
    return 0;
}

int vr_read_grid(struct vr_grid *grid, struct vr_source *source, struct vr_loading *loading)
{
    struct vr_origin *origin = vr_origin_new(source->name, loading->scope);
    const char *total;
    size_t first = 0;

    grid->whole_lines_only = loading->input->unfinished;
    if (origin == NULL || vr_grid_open(grid, source, loading->spool, loading->scope) != 0 ||
        (grid->table->width > 0 && vr_grid_read_rows(grid) != 0))
        return -1;
    if (grid->table->rows == 0)
        return vr_fail(loading->scope, "%s: there are no draws; give a file with rows of numbers",
                       source->name);
    if (vr_check_totals(grid, &total, source->scope) != 0)
        return -1;
    if (total != NULL)
        vr_meta_add(&origin->meta, "warning", "%s", vr_printable(source->scope, total));
    if (grid->dropped_last_line)
        vr_meta_add(&origin->meta, "note", "%s:%zu: " VR_CUT_ROW,
                    vr_printable(source->scope, source->name), source->line + 1);
    origin->unnamed = !grid->named;
    for (size_t i = 0; i < grid->mark_count; i++) {
        if (grid->marks[i].text != NULL)
            continue;
        if (vr_table_add_chain(grid->table, grid->marks[i].rows_before - first, origin) != 0)
            return -1;
        first = grid->marks[i].rows_before;
    }
    return vr_table_add_chain(grid->table, grid->table->rows - first, origin);
}

const char *vr_first_record(const struct vr_source *source)
{
    const char *line = source->ahead;

    for (;; line = strchrnul(line, '\n')) {
        line += strspn(line, " \t\r\n");
        if (*line != '[' && vr_comment_text(line) == NULL)
            return line;
    }
}

int vr_holds_counts(const struct vr_table *table, size_t column)
{
    VR_LOCAL(local, table->scope);
    const double *values = vr_table_load(table, column, &local);

    for (size_t r = 0; values != NULL && r < table->rows; r++)
        if (!(values[r] >= 0 && values[r] <= 0x1p53 && values[r] == floor(values[r])))
            return 0;
    return values != NULL ? 1 : -1;
}
