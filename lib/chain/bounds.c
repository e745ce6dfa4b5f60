#include "chain/bounds.h"

#include "base/list.h"
#include "base/number.h"
#include "io/table/metadata.h"

/* Returns the name, or NULL. It may hold colons itself, so the ends are taken from the right. */
static const char *split_item(const char *item, struct vr_bound *bound, struct vr_scope *scope)
{
    double *ends[] = {&bound->upper, &bound->lower};
    size_t length = strlen(item);

    for (size_t e = 0; e < VR_LENGTH(ends); e++) {
        const char *colon = memrchr(item, ':', length);

        if (colon == NULL ||
            !vr_parse_double(vr_trimmed(scope, colon + 1, (size_t)(item + length - colon - 1)),
                             ends[e]))
            return NULL;
        length = (size_t)(colon - item);
    }
    return length > 0 ? vr_list_unquote(vr_trimmed(scope, item, length), scope) : NULL;
}

static int find_columns(const struct vr_table *table, const struct vr_roles *roles,
                        const char *name, bool typed, struct vr_columns *columns,
                        struct vr_scope *scope)
{
    if (vr_table_find(table, name) == VR_NONE && strchr(name, '*') != NULL &&
        vr_columns_matching(table, roles, name, columns, scope) != 0)
        return -1;
    if (columns->count > 0 || (!typed && vr_table_find(table, name) == VR_NONE))
        return 0;
    return vr_columns_add(columns, vr_table_require(table, name, scope), scope);
}

struct vr_bound *vr_bounds_parse(const struct vr_table *table, const struct vr_roles *roles,
                                 const char *list, bool typed, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_bound *bounds = VR_NEW(scope, struct vr_bound, table->width);
    struct vr_strings items = {.scope = &local};

    if (bounds == NULL)
        return NULL;
    for (size_t j = 0; j < table->width; j++)
        bounds[j] = VR_UNBOUNDED;
    vr_list_split(&items, vr_equal(list, VR_NO_BOUNDS) ? "" : list);
    for (size_t i = 0; i < items.count; i++) {
        struct vr_columns columns = {0};
        struct vr_bound bound;
        const char *name = split_item(vr_list_unquote(items.items[i], &local), &bound, &local);

        if (name == NULL || !(bound.lower < bound.upper)) {
            vr_set_fault(scope, typed ? VR_MISUSE : VR_FAILURE,
                         "'%s' is no bound; give NAME:LOW:HIGH with LOW below HIGH, and -Inf or "
                         "Inf for an open side",
                         items.items[i]);
            return NULL;
        }
        if (find_columns(table, roles, name, typed, &columns, &local) != 0)
            return NULL;
        for (size_t c = 0; c < columns.count; c++)
            bounds[columns.at[c]] = bound;
    }
    return bounds;
}

static void add_end(struct vr_text *item, double end)
{
    vr_text_put(item, ":");
    if (isfinite(end))
        vr_text_number(item, end);
    else
        vr_text_put(item, end < 0 ? "-Inf" : "Inf");
}

void vr_bounds_add(struct vr_text *list, const char *name, struct vr_bound bound)
{
    VR_LOCAL(local, list->scope);
    struct vr_text item = {.scope = &local};

    if (!vr_is_bounded(bound))
        return;
    vr_text_put(&item, name);
    add_end(&item, bound.lower);
    add_end(&item, bound.upper);
    vr_list_add_name(list, vr_text_string(&item));
}

static int check_within(const struct vr_table *table, size_t column, struct vr_bound bound,
                        struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const double *values = vr_table_load(table, column, &local);

    if (values == NULL)
        return -1;
    for (size_t r = 0; r < table->rows; r++)
        if (values[r] < bound.lower || values[r] > bound.upper)
            return vr_fail(&local,
                           "%s: %s is %.15g, %s its bound of %.15g; give the bounds that the "
                           "sampler kept to",
                           vr_table_place(table, r, &local), vr_table_name(table, column),
                           values[r], values[r] < bound.lower ? "below" : "above",
                           values[r] < bound.lower ? bound.lower : bound.upper);
    return 0;
}

int vr_declare_bounds(const struct vr_table *table, const char *list, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_roles roles = {.meta = vr_table_meta(table, &local)};
    const struct vr_bound *bounds = vr_bounds_parse(table, &roles, list, true, &local);
    struct vr_text line = {.scope = &local};

    if (bounds == NULL)
        return vr_blame(scope, "--bounds");
    if (list[strspn(list, ", ")] == '\0')
        return vr_misuse(scope, "--bounds is empty; give NAME:LOW:HIGH, or " VR_NO_BOUNDS);
    for (size_t j = 0; j < table->width; j++) {
        if (vr_is_bounded(bounds[j]) && check_within(table, j, bounds[j], scope) != 0)
            return -1;
        vr_bounds_add(&line, vr_table_name(table, j), bounds[j]);
    }
    vr_table_set_meta(table, "bounds", line.length > 0 ? line.bytes : VR_NO_BOUNDS);
    return 0;
}
