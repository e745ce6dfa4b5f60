#include "io/table/own_names.h"

#include <string.h>

#include "io/table/metadata.h"
#include "io/table/roles.h"

static size_t stem_length(const char *name)
{
    return strcspn(name, ".[(, `");
}

static const char *own_list(const struct vr_table *table)
{
    const char *list =
        table->chain_count > 0 ? vr_meta_get(&table->chains[0].origin->meta, VR_OWN_NAMES) : NULL;

    return list != NULL ? list : "";
}

static bool is_listed(const char *list, const char *name)
{
    size_t length = stem_length(name);

    if (vr_ends_with(name, "__"))
        return false;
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
    vr_table_set_meta(table, VR_OWN_NAMES,
                      stems.list.count > 0 ? vr_strings_join(&stems.list, ",", &local) : NULL);
}

void vr_declare_all_variables(const struct vr_table *table)
{
    vr_declare_own_names(table, "grad", true);
    vr_declare_own_names(table, "unc", true);
    for (size_t c = 0; c < table->chain_count; c++)
        table->chains[c].origin->variables_assumed = true;
}

const char *vr_clashing_names(const char *const *names, size_t count, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_names all = {.list.scope = &local};
    struct vr_strings clashing = {.scope = &local};

    for (size_t j = 0; j < count; j++)
        if (vr_names_find(&all, names[j]) == VR_NONE)
            vr_names_add(&all, names[j]);
    for (size_t j = 0; j < count; j++)
        for (const char *const *prefix = vr_prefixes; *prefix != NULL; prefix++)
            if (has_prefix(names[j], *prefix) &&
                vr_names_find(&all, names[j] + strlen(*prefix) + 1) != VR_NONE)
                vr_strings_add(&clashing, vr_trimmed(&local, names[j], stem_length(names[j])));
    return clashing.count > 0 ? vr_strings_join(&clashing, ",", scope) : NULL;
}

bool vr_is_own_name(const struct vr_table *table, const char *name)
{
    return is_listed(own_list(table), name);
}

const char *vr_record_name_beside(const char *own, const char *prefix, const char *name,
                                  struct vr_scope *scope)
{
    const char *usual = vr_format(scope, "%s_%s", prefix, name);

    return own != NULL && is_listed(own, usual) ? vr_format(scope, "%s__", usual) : usual;
}

const char *vr_record_name(const struct vr_table *table, const char *prefix, const char *name,
                           struct vr_scope *scope)
{
    return vr_record_name_beside(own_list(table), prefix, name, scope);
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
