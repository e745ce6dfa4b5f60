#include "chain/state.h"

#include <math.h>
#include <string.h>

#include "base/list.h"
#include "chain/select.h"
#include "io/stream/stream.h"
#include "io/table/own_names.h"

int vr_allow_changes(const struct vr_table *table, struct vr_scope *scope)
{
    bool dropped = false;

    for (size_t c = 0; c < table->chain_count; c++) {
        struct vr_origin *origin = table->chains[c].origin;

        if (vr_meta_is(&origin->meta, "vr", VR_ADJUSTED) ||
            vr_meta_is(&origin->meta, "weights", "integration"))
            return vr_fail(scope,
                           "%s: vr-cv has adjusted this, and its errors hold only for the whole of "
                           "it; change the chain before vr-fit",
                           origin->name);
        dropped |= origin->fit.count > 0;
        origin->fit.count = 0;
    }
    if (dropped)
        vr_note(scope, "%s: its coefficients belong to the chain as it was, and are left out",
                vr_table_source(table));
    return 0;
}

void vr_declare_prefix(const struct vr_table *table, const char *prefix, bool present)
{
    VR_LOCAL(local, table->scope);
    struct vr_meta meta = vr_table_meta(table, &local);
    struct vr_strings has = {.scope = &local};

    for (const char *const *known = vr_prefixes; *known != NULL; known++)
        if (vr_equal(*known, prefix) ? present : vr_declares(&meta, *known))
            vr_strings_add(&has, *known);
    vr_table_set_meta(table, "has", has.count > 0 ? vr_strings_join(&has, ",", &local) : NULL);
}

/* log(sigma*) stands for the log of each column that matches. Other items stay as they are. */
static int expand_item(const struct vr_table *table, const struct vr_roles *roles, const char *item,
                       struct vr_strings *items)
{
    struct vr_scope *scope = items->scope;
    struct vr_columns columns = {0};
    int name = (int)strspn(item, "abcdefghijklmnopqrstuvwxyz0123456789");

    if (item[name] == '(' && vr_ends_with(item, "*)") &&
        vr_columns_matching(table, roles,
                            vr_trimmed(scope, item + name + 1, strlen(item + name) - 2), &columns,
                            scope) != 0)
        return -1;
    for (size_t i = 0; i < columns.count; i++) {
        struct vr_text quoted = {.scope = scope};

        vr_text_quote(&quoted, vr_table_name(table, columns.at[i]), '`');
        vr_strings_add(items, vr_format(scope, "`%.*s(%s)`=%.*s(%s)", name, item,
                                        vr_table_name(table, columns.at[i]), name, item,
                                        vr_text_string(&quoted)));
    }
    if (columns.count == 0)
        vr_strings_add(items, item);
    return 0;
}

/* More coordinates than the columns they are made of would have no density. */
static int check_independent(const struct vr_table *table, const struct vr_picks *picks,
                             struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    bool *used = VR_NEW(&local, bool, table->width);
    size_t count = 0;

    for (size_t i = 0; used != NULL && i < picks->count; i++) {
        const struct vr_pick *pick = &picks->items[i];
        const struct vr_formula *formula =
            pick->formula != NULL ? vr_formula_parse(pick->formula, &table->names, &local) : NULL;

        if (pick->formula == NULL)
            used[pick->column] = true;
        for (size_t k = 0; formula != NULL && k < formula->input_count; k++)
            used[formula->inputs[k]] = true;
    }
    for (size_t j = 0; used != NULL && j < table->width; j++)
        count += used[j];
    if (count < picks->count)
        return vr_fail(scope,
                       "--state makes %zu coordinates of %zu column%s; give each parameter once, "
                       "either as it is or transformed",
                       picks->count, count, count == 1 ? "" : "s");
    return 0;
}

static int add_transform(struct vr_table *table, const struct vr_table *derived,
                         const struct vr_pick *pick)
{
    VR_LOCAL(local, table->scope);
    const double *values = vr_table_load(derived, pick->column, &local);

    if (values == NULL)
        return -1;
    for (size_t r = 0; r < table->rows; r++)
        if (!isfinite(values[r]))
            return vr_fail(&local, "%s: %s is %g; give a transform that is finite at every draw",
                           vr_table_place(table, r, &local), pick->name, values[r]);
    return vr_table_link(table, vr_record_name(table, "unc", pick->name, table->scope), derived,
                         pick->column);
}

int vr_choose_state(struct vr_table *table, const struct vr_strings *lists,
                    struct vr_columns *state, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_table *derived = vr_table_copy(table, &local);
    struct vr_strings given = {.scope = &local}, items = {.scope = &local};
    struct vr_roles roles = {.meta = vr_table_meta(table, &local)};
    struct vr_picks picks;
    size_t width = table->width;

    for (size_t i = 0; i < lists->count; i++)
        vr_list_split(&given, lists->items[i]);
    if (given.count == 0)
        return vr_misuse(scope, "--state is empty; name the sampled parameters");
    for (size_t i = 0; i < given.count; i++)
        if (expand_item(table, &roles, given.items[i], &items) != 0)
            return -1;
    if (derived == NULL || vr_select(derived, &roles, &items, &picks, &local) != 0 ||
        check_independent(table, &picks, scope) != 0)
        return -1;
    for (size_t i = 0; i < picks.count; i++) {
        const struct vr_pick *pick = &picks.items[i];

        if (pick->formula != NULL && table->width == width && !vr_declares(&roles.meta, "unc"))
            vr_declare_own_names(table, "unc", true);
        if ((pick->formula != NULL && add_transform(table, derived, pick) != 0) ||
            vr_columns_add(state, pick->formula != NULL ? table->width - 1 : pick->column, scope) !=
                0)
            return -1;
    }
    if (table->width > width)
        vr_declare_prefix(table, "unc", true);
    return 0;
}

void vr_declare_state(const struct vr_table *table, const struct vr_columns *state)
{
    VR_LOCAL(local, table->scope);
    struct vr_meta meta = vr_table_meta(table, &local);
    const char *list = state->count > 0 ? vr_columns_list(table, state, &local) : NULL;

    if (vr_meta_get(&meta, "state") != NULL && !vr_meta_is(&meta, "state", list)) {
        vr_table_set_meta(table, "law", NULL);
        vr_table_set_meta(table, "preconditioner", NULL);
    }
    vr_table_set_meta(table, "state", list);
}

struct vr_table *vr_without_gradients(const struct vr_table *table, struct vr_scope *scope)
{
    struct vr_table *rest = vr_table_with_rows_of(table, scope);
    VR_LOCAL(local, scope);
    bool *gradient = VR_NEW(&local, bool, table->width);

    if (gradient == NULL)
        return NULL;
    for (size_t j = 0; j < table->width; j++) {
        size_t column = vr_find_record(table, "grad", vr_table_name(table, j));

        if (column != VR_NONE)
            gradient[column] = true;
    }
    for (size_t j = 0; rest != NULL && j < table->width; j++)
        if (!gradient[j] && vr_table_link(rest, vr_table_name(table, j), table, j) != 0)
            return NULL;
    return rest;
}
