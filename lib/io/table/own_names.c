#include "io/table/own_names.h"

#include <string.h>

#include "io/table/metadata.h"

#define KEY "variables"

static size_t stem_length(const char *name)
{
    return strcspn(name, ".[(, `");
}

static const char *own_list(const struct vr_table *table)
{
    const char *list =
        table->chain_count > 0 ? vr_meta_get(&table->chains[0].origin->meta, KEY) : NULL;

    return list != NULL ? list : "";
}

static bool lists_stem(const char *list, const char *name)
{
    size_t length = stem_length(name);

    for (; *list != '\0'; list += strspn(list, ", ")) {
        if (strncmp(list, name, length) == 0 && stem_length(list) == length)
            return true;
        list += strcspn(list, ",");
    }
    return false;
}

static bool has_prefix(const char *name, const char *prefix)
{
    return vr_starts_with(name, prefix) && name[strlen(prefix)] == '_' && !vr_ends_with(name, "__");
}

void vr_declare_own_names(const struct vr_table *table, const char *prefix, bool own)
{
    VR_LOCAL(local, table->scope);
    struct vr_strings old = {.scope = &local};
    struct vr_names stems = {.list.scope = &local};

    vr_strings_split(&old, own_list(table), ", ");
    for (size_t i = 0; i < old.count; i++)
        if ((own || !has_prefix(old.items[i], prefix)) &&
            vr_names_find(&stems, old.items[i]) == VR_NONE)
            vr_names_add(&stems, old.items[i]);
    for (size_t j = 0; own && j < table->width; j++) {
        const char *name = vr_table_name(table, j);

        if (!has_prefix(name, prefix))
            continue;
        name = vr_trimmed(&local, name, stem_length(name));
        if (vr_names_find(&stems, name) == VR_NONE)
            vr_names_add(&stems, name);
    }
    vr_table_set_meta(table, KEY,
                      stems.list.count > 0 ? vr_strings_join(&stems.list, ",", &local) : NULL);
}

void vr_declare_all_variables(const struct vr_table *table)
{
    vr_declare_own_names(table, "grad", true);
    vr_declare_own_names(table, "unc", true);
    for (size_t j = 0; j < table->width; j++) {
        const char *name = vr_table_name(table, j);

        if (has_prefix(name, "grad") && vr_table_find(table, name + strlen("grad_")) != VR_NONE) {
            vr_table_remark(table, "note",
                            "'%s' is taken for a variable of the model; if it is the gradient of "
                            "the log density, give vr-cat --has grad",
                            name);
            return;
        }
    }
}

bool vr_is_own_name(const struct vr_table *table, const char *name)
{
    return !vr_ends_with(name, "__") && lists_stem(own_list(table), name);
}

const char *vr_record_name(const struct vr_table *table, const char *prefix, const char *name,
                           struct vr_scope *scope)
{
    const char *usual = vr_format(scope, "%s_%s", prefix, name);

    return vr_is_own_name(table, usual) ? vr_format(scope, "%s__", usual) : usual;
}

size_t vr_find_record(const struct vr_table *table, const char *prefix, const char *name)
{
    VR_LOCAL(local, table->scope);

    /* Most columns have neither, which is quicker to see than what the # lines say. */
    if (vr_table_find(table, vr_format(&local, "%s_%s", prefix, name)) == VR_NONE &&
        vr_table_find(table, vr_format(&local, "%s_%s__", prefix, name)) == VR_NONE)
        return VR_NONE;
    return vr_table_find(table, vr_record_name(table, prefix, name, &local));
}
