#include "io/table/roles.h"

#include <string.h>

#include "base/list.h"
#include "io/stream/stream.h"
#include "io/table/own_names.h"
#include "io/table/samplers.h"

const char *const vr_prefixes[] = {"grad", "unc", "noise", "prop", "drift", "diffusion", NULL};

int vr_columns_add(struct vr_columns *columns, size_t column, struct vr_scope *scope)
{
    if (column == VR_NONE || VR_RESERVE(scope, columns->at, columns->count + 1) != 0)
        return -1;
    columns->at[columns->count++] = column;
    return 0;
}

bool vr_is_bookkeeping(const char *name)
{
    return vr_ends_with(name, "__") || vr_equal(name, ".iteration") || vr_equal(name, ".draw");
}

bool vr_is_unadjusted(const struct vr_meta *meta)
{
    return vr_sampler_of(meta)->biased;
}

bool vr_declares(const struct vr_meta *meta, const char *prefix)
{
    const char *has = vr_meta_get(meta, "has");

    return has != NULL && strstr(has, prefix) != NULL;
}

/* Whether the name is that of a record about another column, or of an unconstrained coordinate. */
static bool is_prefixed(const struct vr_table *table, const struct vr_meta *meta, const char *name)
{
    for (const char *const *prefix = vr_prefixes; *prefix != NULL; prefix++) {
        size_t length = strlen(*prefix);

        if (!vr_starts_with(name, *prefix) || name[length] != '_')
            continue;
        if ((!vr_equal(*prefix, "grad") && !vr_declares(meta, *prefix)) ||
            vr_is_own_name(table, name))
            return false;
        if (vr_equal(*prefix, "unc") || vr_equal(*prefix, "diffusion"))
            return true;
        return vr_table_find(table, name + length + 1) != VR_NONE;
    }
    return false;
}

int vr_columns_matching(const struct vr_table *table, const struct vr_roles *roles,
                        const char *pattern, struct vr_columns *columns, struct vr_scope *scope)
{
    for (size_t j = 0; j < table->width; j++) {
        const char *name = vr_table_name(table, j);

        if (!vr_pattern_matches(pattern, name) ||
            (vr_is_bookkeeping(name) && !vr_ends_with(pattern, "__")))
            continue;
        if (roles != NULL && is_prefixed(table, &roles->meta, name) &&
            strncmp(pattern, name, strcspn(name, "_")) != 0)
            continue;
        if (vr_columns_add(columns, j, scope) != 0)
            return -1;
    }
    return 0;
}

int vr_columns_named(const struct vr_table *table, const char *list, struct vr_columns *columns,
                     struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_strings items = {.scope = &local};

    vr_list_split(&items, list);
    for (size_t i = 0; i < items.count; i++) {
        const char *name = vr_list_unquote(items.items[i], &local);
        size_t before = columns->count;

        if (vr_table_find(table, name) == VR_NONE && strchr(name, '*') != NULL &&
            vr_columns_matching(table, NULL, name, columns, scope) != 0)
            return -1;
        if (columns->count == before &&
            vr_columns_add(columns, vr_table_require(table, name, scope), scope) != 0)
            return -1;
    }
    return vr_check_memory(scope);
}

const char *vr_columns_list(const struct vr_table *table, const struct vr_columns *columns,
                            struct vr_scope *scope)
{
    struct vr_text list = {.scope = scope};

    for (size_t i = 0; i < columns->count; i++)
        vr_list_add_name(&list, vr_table_name(table, columns->at[i]));
    return vr_text_string(&list);
}

static size_t find_record(const struct vr_table *table, const char *prefix, size_t column)
{
    return vr_find_record(table, prefix, vr_table_name(table, column));
}

static const size_t *find_records(const struct vr_table *table, const struct vr_roles *roles,
                                  const char *prefix, struct vr_scope *scope)
{
    struct vr_columns records = {0};

    if (!vr_equal(prefix, "grad") && !vr_declares(&roles->meta, prefix))
        return NULL;
    for (size_t i = 0; i < roles->state.count; i++)
        if (vr_columns_add(&records, find_record(table, prefix, roles->state.at[i]), scope) != 0)
            return NULL;
    return records.at;
}

/* Undeclared, the state is whatever has a gradient, or else a declared proposal or noise. */
static int find_state(const struct vr_table *table, struct vr_roles *roles, struct vr_scope *scope)
{
    static const char *const signs[] = {"grad", "prop", "noise"};
    const char *declared = vr_meta_get(&roles->meta, "state");

    if (vr_equal(declared, VR_MIXED) && vr_table_find(table, VR_MIXED) == VR_NONE)
        declared = NULL;
    if (declared != NULL && vr_columns_named(table, declared, &roles->state, scope) != 0)
        return vr_blame(scope, vr_format(scope, "%s: in '# state:'", vr_table_source(table)));
    for (size_t s = 0; s < VR_LENGTH(signs) && roles->state.count == 0; s++)
        for (size_t j = 0; j < table->width && (s == 0 || vr_declares(&roles->meta, signs[s])); j++)
            if (find_record(table, signs[s], j) != VR_NONE &&
                vr_columns_add(&roles->state, j, scope) != 0)
                return -1;
    return 0;
}

int vr_roles_find(const struct vr_table *table, struct vr_roles *roles, struct vr_scope *scope)
{
    *roles = (struct vr_roles){
        .meta = vr_table_meta(table, scope),
        .lp = vr_table_find(table, "lp__"),
        .accept = vr_table_find(table, "accept_stat__"),
        .uniform = vr_table_find(table, "uniform__"),
        .stepsize = vr_table_find(table, "stepsize__"),
        .weight = vr_table_find(table, "weight__"),
    };
    if (find_state(table, roles, scope) != 0 ||
        vr_columns_matching(table, roles, "*", &roles->variables, scope) != 0)
        return -1;
    /* A diagnostic file alone has nothing but unconstrained coordinates. */
    if (roles->variables.count == 0 &&
        vr_columns_matching(table, roles, "unc_*", &roles->variables, scope) != 0)
        return -1;
    return vr_roles_set_state(table, roles, roles->state, scope);
}

int vr_roles_set_state(const struct vr_table *table, struct vr_roles *roles,
                       struct vr_columns state, struct vr_scope *scope)
{
    roles->state = state;
    roles->grad = find_records(table, roles, "grad", scope);
    roles->noise = find_records(table, roles, "noise", scope);
    roles->prop = find_records(table, roles, "prop", scope);
    roles->drift = find_records(table, roles, "drift", scope);
    return vr_check_memory(scope);
}
