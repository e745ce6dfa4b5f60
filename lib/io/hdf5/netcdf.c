#include "io/hdf5/netcdf.h"

#include <math.h>

#include "base/hash.h"
#include "io/hdf5/tiles.h"

enum { COMPARED_AT_ONCE = 100000 };

static int add_arrays(struct vr_netcdf_group *group, const struct vr_hdf5_item *parent)
{
    for (size_t i = 0; i < parent->parts.list.count; i++) {
        const struct vr_hdf5_item *item =
            vr_hdf5_find(parent, parent->parts.list.items[i], group->scope);

        if (item == NULL || VR_RESERVE(group->scope, group->arrays, group->count + 1) != 0)
            return -1;
        if (item->is.kind != VR_HDF5_GROUP)
            group->arrays[group->count++] =
                (struct vr_netcdf_array){.item = item, .labels.scope = group->scope};
    }
    return 0;
}

const struct vr_hdf5_item *vr_netcdf_find(const struct vr_netcdf_group *group, const char *name)
{
    for (size_t i = 0; i < group->count; i++)
        if (vr_equal(group->arrays[i].item->name, name))
            return group->arrays[i].item;
    return NULL;
}

size_t vr_netcdf_axis(const struct vr_hdf5_item *array, const struct vr_hdf5_item *axis)
{
    for (size_t a = 0; axis != NULL && a < array->is.rank; a++)
        if (array->is.axis_ids[a] == axis->is.id)
            return a;
    return VR_NONE;
}

/* An array of this name is no axis if it is a single number, or lies along another axis. */
static const struct vr_hdf5_item *find_axis(const struct vr_netcdf_group *group, const char *name)
{
    const struct vr_hdf5_item *item = vr_netcdf_find(group, name);

    return item != NULL && item->is.rank == 1 && item->is.axis_ids[0] == 0 ? item : NULL;
}

int vr_netcdf_open(struct vr_netcdf_group *group, const struct vr_hdf5_item *root,
                   const struct vr_hdf5_item *item, struct vr_scope *scope)
{
    *group = (struct vr_netcdf_group){.item = item, .scope = scope};
    if (vr_hdf5_require_here(item, scope) != 0 ||
        (item->is.kind == VR_HDF5_GROUP && add_arrays(group, item) != 0))
        return -1;
    group->own = group->count;
    for (size_t i = 0; i < group->own; i++)
        if (vr_hdf5_require_here(group->arrays[i].item, scope) != 0)
            return -1;
    if (item != root && add_arrays(group, root) != 0)
        return -1;
    group->chain = find_axis(group, "chain");
    group->draw = find_axis(group, "draw");
    if (group->draw == NULL)
        group->draw = find_axis(group, "sample");
    return 0;
}

bool vr_netcdf_has_draws(const struct vr_netcdf_group *group, const struct vr_hdf5_item *array)
{
    return array != NULL && vr_hdf5_holds_numbers(array) &&
           vr_netcdf_axis(array, group->draw) != VR_NONE &&
           (group->chain == NULL || vr_netcdf_axis(array, group->chain) != VR_NONE);
}

/* 1, 0 or -1. NetCDF stands an empty array in for an axis that has no labels. */
static int has_values(const struct vr_hdf5_item *axis, struct vr_scope *scope)
{
    const char *name = vr_hdf5_attribute(axis, "NAME", scope);

    return name == NULL ? -1 : !vr_starts_with(name, "This is a netCDF dimension but not");
}

/* Those that the file gives, if they tell the places apart; otherwise 0, 1, 2 and so on. */
static int read_labels(struct vr_netcdf_array *axis, size_t length)
{
    struct vr_scope *scope = axis->labels.scope;
    struct vr_strings given = {.scope = scope};
    struct vr_names distinct = {.list.scope = scope};
    bool fits = axis->item != NULL && axis->item->is.rank == 1 && axis->item->is.shape[0] == length;
    int labelled = fits ? has_values(axis->item, scope) : 0;

    if (labelled < 0 || (labelled > 0 && vr_hdf5_texts(axis->item, &given) != 0))
        return -1;
    for (size_t i = 0; i < given.count; i++) {
        const char *label = vr_printable(scope, given.items[i]);

        if (vr_names_find(&distinct, label) == VR_NONE && vr_names_add(&distinct, label) != 0)
            return -1;
    }
    axis->labels = distinct.list;
    if (axis->labels.count != length)
        for (axis->labels.count = 0; axis->labels.count < length && !scope->context->exhausted;)
            vr_strings_add(&axis->labels, vr_format(scope, "%zu", axis->labels.count));
    return vr_check_memory(scope);
}

static const char **labels_of(const struct vr_netcdf_group *group, uint64_t id, size_t length)
{
    struct vr_netcdf_array unnamed = {.labels.scope = group->scope}, *axis = &unnamed;

    for (size_t i = 0; id != 0 && i < group->count; i++)
        if (group->arrays[i].item->is.id == id)
            axis = &group->arrays[i];
    return axis->labels.count != length && read_labels(axis, length) != 0 ? NULL
                                                                          : axis->labels.items;
}

static int name_columns(const struct vr_netcdf_group *group, const struct vr_hdf5_draws *array,
                        const char *stem, struct vr_strings *names)
{
    const struct vr_hdf5_item *item = array->item;
    const char **labels[VR_HDF5_MOST_AXES];
    size_t shape[VR_HDF5_MOST_AXES], at[VR_HDF5_MOST_AXES] = {0}, rank = 0;

    for (size_t a = 0; a < item->is.rank; a++) {
        if (a == array->chain_axis || a == array->draw_axis)
            continue;
        shape[rank] = item->is.shape[a];
        if ((labels[rank++] = labels_of(group, item->is.axis_ids[a], item->is.shape[a])) == NULL)
            return -1;
    }
    do {
        for (size_t part = 0; part < item->parts.list.count; part++) {
            VR_LOCAL(local, names->scope);
            struct vr_text name = {.scope = &local};

            vr_text_put(&name, stem);
            for (size_t a = 0; a < rank; a++)
                vr_text_printf(&name, "%c%s%s", a == 0 ? '[' : ',', labels[a][at[a]],
                               a + 1 == rank ? "]" : "");
            vr_text_put(&name, item->parts.list.items[part]);
            vr_strings_add(names, vr_printable(names->scope, vr_text_string(&name)));
        }
    } while (vr_next_tile(at, NULL, shape, rank));
    return vr_check_memory(names->scope);
}

static int read_packing(struct vr_hdf5_draws *array, struct vr_scope *scope)
{
    static const char *const keys[] = {"scale_factor", "add_offset", "_FillValue"};
    double *values[] = {&array->scale, &array->offset, &array->fill};
    VR_LOCAL(local, scope);

    array->scale = 1;
    array->fill = NAN;
    for (size_t i = 0; i < VR_LENGTH(keys); i++) {
        const char *text = vr_hdf5_attribute(array->item, keys[i], &local);

        if (text == NULL)
            return -1;
        array->packed |= vr_parse_double(text, values[i]) && !isnan(*values[i]);
    }
    return 0;
}

int vr_netcdf_add_columns(struct vr_table *table, const struct vr_netcdf_group *group,
                          const struct vr_hdf5_item *array, const char *stem)
{
    struct vr_strings names = {.scope = table->scope};
    struct vr_hdf5_draws draws = {.item = array,
                                  .chain_axis = vr_netcdf_axis(array, group->chain),
                                  .draw_axis = vr_netcdf_axis(array, group->draw),
                                  .draws = group->draw->is.shape[0]};

    if (array->is.shape[draws.draw_axis] != draws.draws ||
        (group->chain != NULL && array->is.shape[draws.chain_axis] != group->chain->is.shape[0]))
        return vr_fail(group->scope,
                       "'%s' has not the chains and draws that its group states; copy or save the "
                       "file again",
                       array->path);

    size_t count = vr_hdf5_count_columns(&draws, group->scope);
    if (count == 0 || count == VR_NONE)
        return count == 0 ? 0 : -1;
    if (read_packing(&draws, group->scope) != 0 || name_columns(group, &draws, stem, &names) != 0)
        return -1;
    return vr_hdf5_add_columns(table, &draws, &names);
}

static int hash_coordinate(const struct vr_hdf5_item *item, uint64_t *hash, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_strings texts = {.scope = &local};
    int filled = item != NULL ? has_values(item, &local) : 0;
    size_t length = item != NULL && item->is.rank > 0 ? item->is.shape[0] : 0;

    *hash = length;
    if (filled <= 0)
        return filled;
    if (item->is.rank != 1 || !vr_hdf5_holds_numbers(item)) {
        if (vr_hdf5_texts(item, &texts) != 0)
            return -1;
        *hash = vr_hash_string(*hash, vr_strings_join(&texts, ",", &local));
        return 0;
    }
    for (size_t start = 0; start < length; start += COMPARED_AT_ONCE) {
        VR_LOCAL(block, scope);
        size_t count = vr_min(COMPARED_AT_ONCE, length - start);
        const double *values = vr_hdf5_numbers(item, &start, &count, &block);

        if (values == NULL)
            return -1;
        for (size_t i = 0; i < count; i++)
            *hash = vr_hash_double(*hash, values[i]);
    }
    return 0;
}

int vr_netcdf_same_draws(const struct vr_netcdf_group *a, const struct vr_netcdf_group *b)
{
    static const char *const names[] = {"chain", "draw", "sample"};
    uint64_t ours, theirs;

    if (b->draw == NULL || (a->chain == NULL) != (b->chain == NULL))
        return 0;
    for (size_t i = 0; i < VR_LENGTH(names); i++) {
        if (hash_coordinate(vr_netcdf_find(a, names[i]), &ours, a->scope) != 0 ||
            hash_coordinate(vr_netcdf_find(b, names[i]), &theirs, a->scope) != 0)
            return -1;
        if (ours != theirs)
            return 0;
    }
    return 1;
}

int vr_netcdf_thinning(const struct vr_netcdf_group *group, double *step)
{
    size_t count = 2, length = group->draw->is.shape[0], start = length - count;
    int numbered = length >= count && group->draw->is.kind == VR_HDF5_INTEGERS
                       ? has_values(group->draw, group->scope)
                       : 0;
    const double *last =
        numbered > 0 ? vr_hdf5_numbers(group->draw, &start, &count, group->scope) : NULL;

    *step = last != NULL ? last[1] - last[0] : 1;
    return numbered != 0 && last == NULL ? -1 : 0;
}
