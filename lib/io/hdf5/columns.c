#include "io/hdf5/columns.h"

#include <math.h>

#include "io/hdf5/tiles.h"

enum {
    TILE_VALUES = 1 << 17,
    TILE_CHUNKS = 512,   /* the library takes kilobytes for each */
    RUN_OF_DRAWS = 1000, /* worth a write to the spool */
    MOST_CHAINS = 100000,
    BYTES_A_RUN = 256, /* to keep track of one column of one chain */
};

struct tiling {
    const struct vr_hdf5_draws *array;
    size_t rank, parts;
    size_t shape[VR_HDF5_MOST_AXES], tile[VR_HDF5_MOST_AXES];
    struct vr_table **chains;
};

static size_t length_of(const struct vr_hdf5_draws *array, size_t axis)
{
    if (axis == VR_NONE)
        return 1;
    return axis == array->draw_axis ? array->draws : array->item->is.shape[axis];
}

static const char *show_shape(const struct vr_hdf5_draws *array, struct vr_scope *scope)
{
    struct vr_text text = {.scope = scope};

    for (size_t a = 0; a < array->item->is.rank; a++)
        vr_text_printf(&text, "%s%zu", a > 0 ? " x " : "", length_of(array, a));
    return vr_text_string(&text);
}

size_t vr_hdf5_count_columns(const struct vr_hdf5_draws *array, struct vr_scope *scope)
{
    const struct vr_hdf5_item *item = array->item;
    double chains = (double)length_of(array, array->chain_axis), cells = 1;
    double columns = (double)item->parts.list.count, chunk = columns;

    for (size_t a = 0; a < item->is.rank; a++) {
        cells *= (double)length_of(array, a);
        chunk *= (double)item->is.chunk[a];
        if (a != array->chain_axis && a != array->draw_axis)
            columns *= (double)length_of(array, a);
    }
    if (cells > item->is.most_cells)
        vr_fail(scope, "'%s' claims %s values, more than the file holds; copy or save it again",
                item->path, show_shape(array, scope));
    else if (columns > VR_MOST_COLUMNS || chains > MOST_CHAINS ||
             columns * chains * BYTES_A_RUN > vr_memory_limit())
        vr_fail(scope, "'%s' is %s, which is too many columns or chains; save fewer", item->path,
                show_shape(array, scope));
    else if (item->is.compressed && 4 * chunk * sizeof(double) > vr_memory_limit())
        vr_fail(scope, "'%s' is compressed in pieces too large for memory; save smaller chunks",
                item->path);
    else
        return (size_t)columns;
    return VR_NONE;
}

static size_t volume(const struct tiling *tiling)
{
    size_t cells = 1;

    for (size_t a = 0; a < tiling->rank; a++)
        cells *= tiling->tile[a];
    return cells;
}

static void stretch(struct tiling *tiling, size_t axis, size_t length, size_t most_cells)
{
    size_t times = vr_min(vr_divide_up(length, tiling->tile[axis]), most_cells / volume(tiling));

    tiling->tile[axis] = vr_min(tiling->tile[axis] * vr_max(times, 1), tiling->shape[axis]);
}

/* Of whole chunks, so that each is inflated once. */
static void choose_tile(struct tiling *tiling)
{
    const struct vr_hdf5_facts *facts = &tiling->array->item->is;
    size_t most_cells = TILE_VALUES / tiling->parts;
    bool chunked = facts->compressed;

    for (size_t a = 0; a < tiling->rank; a++) {
        tiling->shape[a] = length_of(tiling->array, a);
        tiling->tile[a] = vr_min(facts->chunk[a], tiling->shape[a]);
        chunked |= facts->chunk[a] > 1;
    }
    if (chunked)
        most_cells = vr_min(most_cells, TILE_CHUNKS * volume(tiling));
    if (!facts->compressed && volume(tiling) > most_cells)
        for (size_t a = 0; a < tiling->rank; a++)
            tiling->tile[a] = 1;
    stretch(tiling, tiling->array->draw_axis, RUN_OF_DRAWS, most_cells);
    for (size_t a = tiling->rank; a-- > 0;)
        stretch(tiling, a, tiling->shape[a], most_cells);
}

static double unpack(const struct vr_hdf5_draws *array, double value)
{
    if (!array->packed)
        return value;
    return value == array->fill ? NAN : array->scale * value + array->offset;
}

/* Hand each run of draws in a tile to its chain and column. */
static int deal_tile(const struct tiling *tiling, const size_t *start, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_hdf5_draws *array = tiling->array;
    size_t count[VR_HDF5_MOST_AXES] = {0}, strides[VR_HDF5_MOST_AXES] = {0},
           at[VR_HDF5_MOST_AXES] = {0};

    for (size_t a = tiling->rank, stride = tiling->parts; a-- > 0; stride *= count[a]) {
        count[a] = vr_min(tiling->tile[a], tiling->shape[a] - start[a]);
        strides[a] = stride;
    }

    size_t draws = count[array->draw_axis];
    const double *values = vr_hdf5_numbers(array->item, start, count, &local);
    double *run = VR_NEW(&local, double, draws);
    if (values == NULL || run == NULL)
        return -1;
    count[array->draw_axis] = 1;
    do {
        size_t place = 0, chain = 0, cell = 0;

        for (size_t a = 0; a < tiling->rank; a++) {
            place += at[a] * strides[a];
            if (a == array->chain_axis)
                chain = start[a] + at[a];
            else if (a != array->draw_axis)
                cell = cell * tiling->shape[a] + start[a] + at[a];
        }
        for (size_t part = 0; part < tiling->parts; part++) {
            for (size_t r = 0; r < draws; r++)
                run[r] = unpack(array, values[place + part + r * strides[array->draw_axis]]);
            if (vr_table_fill(tiling->chains[chain], cell * tiling->parts + part, run, draws) != 0)
                return -1;
        }
    } while (vr_next_tile(at, NULL, count, tiling->rank));
    return 0;
}

int vr_hdf5_add_columns(struct vr_table *table, const struct vr_hdf5_draws *array,
                        const struct vr_strings *names)
{
    VR_LOCAL(local, table->scope);
    size_t chains = length_of(array, array->chain_axis), start[VR_HDF5_MOST_AXES] = {0};
    struct vr_table *joined = vr_table_new(table->spool, &local);
    struct tiling tiling = {.array = array,
                            .rank = array->item->is.rank,
                            .parts = array->item->parts.list.count,
                            .chains = VR_NEW(&local, struct vr_table *, chains)};

    if (vr_check_memory(&local) != 0 || names->count == 0)
        return vr_check_memory(&local);
    for (size_t j = 0; j < names->count; j++)
        if (vr_table_add_column(joined, names->items[j]) != 0)
            return -1;
    for (size_t c = 0; c < chains; c++)
        if ((tiling.chains[c] = vr_table_with_columns_of(joined, &local)) == NULL)
            return -1;

    choose_tile(&tiling);
    do {
        if (deal_tile(&tiling, start, &local) != 0)
            return -1;
    } while (vr_next_tile(start, tiling.tile, tiling.shape, tiling.rank));

    for (size_t c = 0; c < chains; c++)
        if (vr_table_take(joined, tiling.chains[c], 0, array->draws) != 0)
            return -1;
    table->rows = joined->rows;
    for (size_t j = 0; j < names->count; j++)
        if (vr_table_link(table, names->items[j], joined, j) != 0)
            return -1;
    return 0;
}
