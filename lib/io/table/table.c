#include "io/table/table.h"

#include <math.h>
#include <string.h>

#include "base/nearest.h"

/* Consecutive values in the spool, which reach to just before row `end` of their column. */
struct vr_extent {
    size_t place, end;
};

struct vr_column {
    struct vr_extent *extents;
    size_t count;
};

size_t vr_block_rows(size_t width)
{
    enum { LEAST = 250, MOST = 4000, VALUES = 130000 };
    size_t rows = VALUES / vr_max(width, 1) / LEAST * LEAST;

    return width > 65536 ? 10 : vr_min(vr_max(rows, LEAST), MOST);
}

struct vr_origin *vr_origin_new(const char *name, struct vr_scope *scope)
{
    struct vr_origin *origin = VR_NEW(scope, struct vr_origin, 1);

    if (origin != NULL)
        *origin = (struct vr_origin){.name = name, .meta.scope = scope, .fit.scope = scope};
    return origin;
}

struct vr_table *vr_table_new(struct vr_spool *spool, struct vr_scope *scope)
{
    struct vr_table *table = spool != NULL ? VR_NEW(scope, struct vr_table, 1) : NULL;

    if (table != NULL)
        *table = (struct vr_table){.scope = scope, .spool = spool, .names.list.scope = scope};
    return table;
}

struct vr_table *vr_table_with_rows_of(const struct vr_table *like, struct vr_scope *scope)
{
    struct vr_table *table = vr_table_new(like->spool, scope);

    if (table == NULL)
        return NULL;
    table->rows = like->rows;
    table->binary = like->binary;
    for (size_t c = 0; c < like->chain_count; c++)
        if (vr_table_add_chain(table, like->chains[c].rows, like->chains[c].origin) != 0)
            return NULL;
    return table;
}

struct vr_table *vr_table_with_columns_of(const struct vr_table *like, struct vr_scope *scope)
{
    struct vr_table *table = vr_table_new(like->spool, scope);

    if (table == NULL)
        return NULL;
    table->binary = like->binary;
    for (size_t j = 0; j < like->width; j++)
        if (vr_table_add_column(table, vr_table_name(like, j)) != 0)
            return NULL;
    return table;
}

struct vr_table *vr_table_copy(const struct vr_table *table, struct vr_scope *scope)
{
    struct vr_table *copy = vr_table_with_rows_of(table, scope);

    for (size_t j = 0; copy != NULL && j < table->width; j++)
        if (vr_table_link(copy, vr_table_name(table, j), table, j) != 0)
            return NULL;
    return copy;
}

struct vr_table *vr_table_of_chains(const struct vr_table *table, size_t first, size_t count,
                                    struct vr_scope *scope)
{
    struct vr_table *some = vr_table_with_columns_of(table, scope);
    size_t rows = 0;

    for (size_t c = first; some != NULL && c < first + count; rows += table->chains[c++].rows)
        if (vr_table_add_chain(some, table->chains[c].rows, table->chains[c].origin) != 0)
            return NULL;
    return some == NULL || vr_table_take(some, table, table->chains[first].first, rows) != 0 ? NULL
                                                                                             : some;
}

size_t vr_table_require(const struct vr_table *table, const char *name, struct vr_scope *scope)
{
    size_t column = vr_table_find(table, name);

    if (column == VR_NONE)
        vr_fail(scope, "no column is named '%s'; %s", name,
                vr_suggest(name, &table->names.list, scope));
    return column;
}

const char *vr_table_source(const struct vr_table *table)
{
    return table->chain_count > 0 ? table->chains[0].origin->name : "input";
}

size_t vr_table_chain_at(const struct vr_table *table, size_t row)
{
    size_t low = 0, high = table->chain_count;

    while (high - low > 1) {
        size_t middle = (low + high) / 2;

        *(table->chains[middle].first <= row ? &low : &high) = middle;
    }
    return low;
}

const char *vr_table_place(const struct vr_table *table, size_t row, struct vr_scope *scope)
{
    size_t index = vr_table_chain_at(table, row);
    const struct vr_chain *chain = &table->chains[index];

    return vr_format(scope, "%s: chain %zu, row %zu", chain->origin->name, index + 1,
                     row - chain->first + 1);
}

int vr_table_add_column(struct vr_table *table, const char *name)
{
    if (vr_table_find(table, name) != VR_NONE)
        return vr_fail(table->scope, "two columns are named '%s'; rename one", name);
    if (table->width == VR_MOST_COLUMNS)
        return vr_fail(table->scope, "more than %d columns; save fewer variables", VR_MOST_COLUMNS);
    if (VR_RESERVE(table->scope, table->columns, table->width + 1) != 0 ||
        vr_names_add(&table->names, name) != 0)
        return -1;
    table->columns[table->width++] = (struct vr_column){0};
    return 0;
}

static size_t start_of(const struct vr_column *column, size_t extent)
{
    return extent > 0 ? column->extents[extent - 1].end : 0;
}

static int add_extent(struct vr_table *table, size_t index, size_t place, size_t rows)
{
    struct vr_column *column = &table->columns[index];

    if (VR_RESERVE(table->scope, column->extents, column->count + 1) != 0)
        return -1;
    column->extents[column->count] =
        (struct vr_extent){.place = place, .end = start_of(column, column->count) + rows};
    column->count++;
    return 0;
}

/* Where `row` lies in the spool, and how many rows from it on lie together there. */
static size_t locate(const struct vr_column *column, size_t row, size_t *together)
{
    size_t low = 0, high = column->count - 1;

    while (low < high) {
        size_t middle = (low + high) / 2;

        if (column->extents[middle].end <= row)
            low = middle + 1;
        else
            high = middle;
    }
    *together = column->extents[low].end - row;
    return column->extents[low].place + row - start_of(column, low);
}

static int share(struct vr_table *table, size_t index, const struct vr_column *from, size_t first,
                 size_t rows)
{
    for (size_t done = 0, together; done < rows; done += together) {
        size_t place = locate(from, first + done, &together);

        if (add_extent(table, index, place, vr_min(together, rows - done)) != 0)
            return -1;
    }
    return 0;
}

int vr_table_fill(struct vr_table *table, size_t column, const double *values, size_t count)
{
    size_t place;

    if (vr_spool_append(table->spool, values, count, &place, table->scope) != 0)
        return -1;
    return add_extent(table, column, place, count);
}

int vr_table_link(struct vr_table *table, const char *name, const struct vr_table *from,
                  size_t column)
{
    if (vr_table_add_column(table, name) != 0)
        return -1;
    return share(table, table->width - 1, &from->columns[column], 0, from->rows);
}

int vr_table_link_scaled(struct vr_table *table, const char *name, const struct vr_table *from,
                         size_t column, double scale)
{
    double values[4000];

    if (vr_table_add_column(table, name) != 0)
        return -1;
    for (size_t first = 0; first < from->rows; first += VR_LENGTH(values)) {
        size_t rows = vr_min(VR_LENGTH(values), from->rows - first);

        if (vr_table_read(from, column, first, rows, values, table->scope) != 0)
            return -1;
        for (size_t r = 0; r < rows; r++)
            values[r] = isnan(values[r]) ? values[r] : scale * values[r];
        if (vr_table_fill(table, table->width - 1, values, rows) != 0)
            return -1;
    }
    return 0;
}

int vr_table_append(struct vr_table *table, const struct vr_block *block)
{
    /* One write serves all the columns, unless the gaps between them would waste much room. */
    bool at_once = 8 * block->rows >= 7 * block->stride;
    size_t place = 0;

    if (block->rows == 0 || table->width == 0)
        return 0;
    if (at_once && vr_spool_append(table->spool, block->values,
                                   (table->width - 1) * block->stride + block->rows, &place,
                                   table->scope) != 0)
        return -1;
    for (size_t j = 0; j < table->width; j++)
        if ((at_once
                 ? add_extent(table, j, place + j * block->stride, block->rows)
                 : vr_table_fill(table, j, block->values + j * block->stride, block->rows)) != 0)
            return -1;
    table->rows += block->rows;
    return 0;
}

int vr_table_take(struct vr_table *table, const struct vr_table *from, size_t first, size_t rows)
{
    for (size_t j = 0; j < table->width; j++) {
        size_t column = vr_table_require(from, vr_table_name(table, j), table->scope);

        if (column == VR_NONE || share(table, j, &from->columns[column], first, rows) != 0)
            return -1;
    }
    table->rows += rows;
    return 0;
}

int vr_table_add_chain(struct vr_table *table, size_t rows, struct vr_origin *origin)
{
    size_t count = table->chain_count;

    if (origin == NULL || VR_RESERVE(table->scope, table->chains, count + 1) != 0)
        return -1;
    size_t first = count > 0 ? table->chains[count - 1].first + table->chains[count - 1].rows : 0;
    table->chains[count] = (struct vr_chain){.first = first, .rows = rows, .origin = origin};
    table->chain_count += rows > 0;
    return 0;
}

struct vr_table *vr_table_gather(const struct vr_table *from, const size_t *order, size_t rows,
                                 struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_table *table = vr_table_with_columns_of(from, scope);
    double *old = VR_NEW(&local, double, from->rows), *new = VR_NEW(&local, double, rows);

    if (vr_check_memory(scope) != 0)
        return NULL;
    for (size_t j = 0; j < from->width; j++) {
        if (vr_table_read(from, j, 0, from->rows, old, scope) != 0)
            return NULL;
        for (size_t r = 0; r < rows; r++)
            new[r] = old[order[r]];
        if (vr_table_fill(table, j, new, rows) != 0)
            return NULL;
    }
    table->rows = rows;
    return table;
}

int vr_table_read(const struct vr_table *table, size_t column, size_t first, size_t rows,
                  double *values, struct vr_scope *scope)
{
    for (size_t done = 0, together; done < rows; done += together) {
        size_t place = locate(&table->columns[column], first + done, &together);

        if (vr_spool_read(table->spool, place, vr_min(together, rows - done), values + done,
                          scope) != 0)
            return -1;
    }
    return 0;
}

int vr_table_read_block(const struct vr_table *table, const size_t *columns, size_t count,
                        size_t first, const struct vr_block *block, struct vr_scope *scope)
{
    for (size_t j = 0; j < count; j++)
        if (vr_table_read(table, columns != NULL ? columns[j] : j, first, block->rows,
                          block->values + j * block->stride, scope) != 0)
            return -1;
    return 0;
}

double *vr_table_load(const struct vr_table *table, size_t column, struct vr_scope *scope)
{
    double *values = VR_NEW(scope, double, table->rows);

    if (values == NULL || vr_table_read(table, column, 0, table->rows, values, scope) != 0)
        return NULL;
    return values;
}
