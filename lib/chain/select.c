#include "chain/select.h"

#include <string.h>

#include "base/list.h"

int vr_derive_as(struct vr_table *table, const char *name, const struct vr_formula *formula,
                 struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_block block = {.stride = vr_block_rows(formula->input_count)};
    double *results = VR_NEW(&local, double, block.stride);

    block.values = VR_NEW(&local, double, block.stride * formula->input_count);
    if (vr_check_memory(scope) != 0 || vr_table_add_column(table, name) != 0)
        return -1;
    for (size_t first = 0; first < table->rows; first += block.rows) {
        block.rows = vr_min(block.stride, table->rows - first);
        if (vr_table_read_block(table, formula->inputs, formula->input_count, first, &block,
                                scope) != 0)
            return -1;
        for (size_t r = 0; r < block.rows; r++) {
            for (size_t i = 0; i < formula->input_count; i++)
                formula->values[i] = block.values[i * block.stride + r];
            results[r] = vr_formula_value(formula);
        }
        if (vr_table_fill(table, table->width - 1, results, block.rows) != 0)
            return -1;
    }
    return 0;
}

size_t vr_derive(struct vr_table *table, const char *formula, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    /* Names from files have no control characters, and the ending makes it bookkeeping. */
    const char *name = vr_format(table->scope, "\n%s__", formula);

    if (vr_table_find(table, name) == VR_NONE) {
        const struct vr_formula *parsed = vr_formula_parse(formula, &table->names, &local);

        if (parsed == NULL || vr_derive_as(table, name, parsed, scope) != 0)
            return VR_NONE;
    }
    return vr_table_find(table, name);
}

const char *vr_derived_title(const char *name, struct vr_scope *scope)
{
    return *name == '\n' ? vr_trimmed(scope, name, strlen(name) - 2) : name;
}

struct selection {
    struct vr_table *table;
    const struct vr_roles *roles;
    struct vr_picks *picks;
    struct vr_names names;
    struct vr_scope *scope;
};

static int add_pick(struct selection *selection, struct vr_pick pick)
{
    struct vr_picks *picks = selection->picks;
    size_t earlier = vr_names_find(&selection->names, pick.name);

    if (pick.column == VR_NONE)
        return -1;
    if (earlier != VR_NONE && picks->items[earlier].column != pick.column)
        return vr_misuse(selection->scope, "two items of the list are named '%s'; rename one",
                         pick.name);
    if (earlier != VR_NONE)
        return 0;
    if (VR_RESERVE(selection->scope, picks->items, picks->count + 1) != 0)
        return -1;
    picks->items[picks->count++] = pick;
    return vr_names_add(&selection->names, pick.name);
}

static int add_columns(struct selection *selection, const struct vr_columns *columns)
{
    for (size_t i = 0; i < columns->count; i++)
        if (add_pick(selection,
                     (struct vr_pick){.name = vr_table_name(selection->table, columns->at[i]),
                                      .column = columns->at[i]}) != 0)
            return -1;
    return 0;
}

/* The formula in an item of the form NAME=FORMULA, or NULL. */
static const char *named_formula(const char *item, const char **name, struct vr_scope *scope)
{
    struct vr_text quoted = {.scope = scope};
    const char *end =
        *item == '`' ? vr_list_scan_quoted(item, &quoted) : item + strcspn(item, "=<>!+*/^()&|?`");

    if (end == NULL || end == item || *end != '=' || end[1] == '=')
        return NULL;
    *name = *item == '`' ? vr_text_string(&quoted) : vr_trimmed(scope, item, (size_t)(end - item));
    return vr_trimmed(scope, end + 1, strlen(end + 1));
}

static int add_item(struct selection *selection, const char *item)
{
    VR_LOCAL(local, selection->scope);
    struct vr_table *table = selection->table;
    struct vr_columns columns = {0};
    const char *name = item;
    size_t column = vr_table_find(table, vr_list_unquote(item, &local));

    if (column != VR_NONE)
        return add_columns(selection, &(struct vr_columns){.at = &column, .count = 1});

    const char *formula = named_formula(item, &name, selection->scope);
    if (formula == NULL && strchr(item, '*') != NULL &&
        vr_columns_matching(table, selection->roles, item, &columns, &local) != 0)
        return -1;
    if (columns.count > 0)
        return add_columns(selection, &columns);
    if (formula == NULL && vr_ends_with(item, "*"))
        return vr_fail(&local, "%s: no column matches '%s'; see the header for their names",
                       vr_table_source(table), item);
    formula = formula != NULL ? formula : item;
    column = vr_derive(table, formula, &local);
    if (column == VR_NONE)
        return vr_blame(&local, vr_table_source(table));
    return add_pick(selection,
                    (struct vr_pick){.name = name, .formula = formula, .column = column});
}

int vr_select(struct vr_table *table, const struct vr_roles *roles, const struct vr_strings *lists,
              struct vr_picks *picks, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct selection selection = {
        .table = table, .roles = roles, .picks = picks, .names.list.scope = &local, .scope = scope};

    *picks = (struct vr_picks){0};
    if (lists->count == 0 && add_columns(&selection, &roles->variables) != 0)
        return -1;
    for (size_t i = 0; i < lists->count; i++) {
        struct vr_strings items = {.scope = &local};

        if (vr_table_find(table, lists->items[i]) != VR_NONE)
            vr_strings_add(&items, lists->items[i]);
        else
            vr_list_split(&items, lists->items[i]);
        if (items.count == 0)
            return vr_misuse(scope, "a list is empty; name a column or give a formula");
        for (size_t k = 0; k < items.count; k++)
            if (add_item(&selection, vr_printable(scope, items.items[k])) != 0)
                return -1;
    }
    return vr_check_memory(scope);
}
