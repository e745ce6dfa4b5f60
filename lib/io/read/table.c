/* Any other table of draws. */
#include "io/arrange.h"
#include "io/read/reader.h"

static int read_table(struct vr_source *source, struct vr_loading *loading)
{
    struct vr_grid grid = {.numbers_only = true};

    if (vr_read_grid(&grid, source, loading) != 0)
        return -1;

    size_t column = vr_table_find(grid.table, ".chain");
    return vr_loading_add(loading, column == VR_NONE
                                       ? grid.table
                                       : vr_split_by_column(grid.table, column, loading->scope));
}

const struct vr_reader vr_reader_table = {.name = "table", .read = read_table};
