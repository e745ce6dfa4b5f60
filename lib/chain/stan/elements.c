#include "chain/stan/elements.h"

#include "base/number.h"

#define SAME_RUN "give the program of this run, and every column of its parameters"

/* The axis that is k-th slowest. */
static size_t axis_at(const struct vr_stan_parameter *parameter, size_t k)
{
    return parameter->matrix && k + 2 >= parameter->rank ? 2 * parameter->rank - 3 - k : k;
}

size_t vr_stan_place_of(const struct vr_stan_elements *elements, const size_t *indices)
{
    size_t place = 0;

    for (size_t k = 0; k < elements->parameter->rank; k++) {
        size_t axis = axis_at(elements->parameter, k);

        place = place * elements->sizes[axis] + indices[axis];
    }
    return place;
}

void vr_stan_indices_at(const struct vr_stan_elements *elements, size_t place, size_t *indices)
{
    for (size_t k = elements->parameter->rank; k-- > 0;) {
        size_t axis = axis_at(elements->parameter, k);

        indices[axis] = place % elements->sizes[axis];
        place /= elements->sizes[axis];
    }
}

size_t vr_stan_stem_length(const char *column)
{
    return strcspn(column, ".[:");
}

/* Further axes in front are let pass, since they must then be of one element for the count to fit.
 */
static int read_indices(const struct vr_stan_parameter *parameter, const char *column,
                        size_t *indices, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_strings parts = {.scope = &local};

    vr_strings_split(&parts, column + strlen(parameter->name), ".[], ");
    if (parts.count < parameter->rank)
        return vr_fail(scope, "%s: %s has %zu dimension%s, which the column '%s' lacks; " SAME_RUN,
                       parameter->place, parameter->name, parameter->rank,
                       parameter->rank > 1 ? "s" : "", column);
    for (size_t k = 0; k < parameter->rank; k++)
        if (!vr_parse_count(parts.items[parts.count - parameter->rank + k], &indices[k]) ||
            indices[k] > VR_MOST_COLUMNS)
            return vr_fail(scope,
                           "%s: the column '%s' does not say by numbers which element of %s it is; "
                           "give Stan's own files, or list the coordinates with --state",
                           parameter->place, column, parameter->name);
    return 0;
}

/* Set the sizes from the indices of `count` columns, and make those count from 0. */
static int measure(struct vr_stan_elements *elements, size_t *indices, size_t count,
                   struct vr_scope *scope)
{
    const struct vr_stan_parameter *parameter = elements->parameter;
    size_t rank = parameter->rank, base = 1;
    double total = 1;

    for (size_t i = 0; i < count * rank; i++)
        base = vr_min(base, indices[i]);
    for (size_t k = 0; k < rank; k++) {
        for (size_t i = 0; i < count; i++) {
            indices[i * rank + k] -= base;
            elements->sizes[k] = vr_max(elements->sizes[k], indices[i * rank + k] + 1);
        }
        total *=
            (double)(parameter->sizes[k] != VR_NONE ? parameter->sizes[k] : elements->sizes[k]);
        if (parameter->sizes[k] < elements->sizes[k])
            return vr_fail(
                scope, "%s: %s has a size of %zu here, and of %zu in the draws; " SAME_RUN,
                parameter->place, parameter->name, parameter->sizes[k], elements->sizes[k]);
    }
    if (total != (double)count)
        return vr_fail(scope, "%s: %s should have %.0f column%s, and the draws have %zu; " SAME_RUN,
                       parameter->place, parameter->name, total, total == 1 ? "" : "s", count);
    return 0;
}

static bool may_be_empty(const struct vr_stan_parameter *parameter)
{
    for (size_t k = 0; k < parameter->rank; k++)
        if (parameter->sizes[k] == VR_NONE || parameter->sizes[k] == 0)
            return true;
    return false;
}

static int arrange(struct vr_stan_elements *elements, const struct vr_columns *found,
                   const struct vr_table *table, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_stan_parameter *parameter = elements->parameter;
    size_t rank = parameter->rank, count = found->count;
    size_t *indices = VR_NEW(&local, size_t, (count * rank) + 1);
    bool *filled = VR_NEW(&local, bool, count);

    elements->columns = (struct vr_columns){.at = VR_NEW(scope, size_t, count), .count = count};
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t i = 0; i < count; i++)
        if (read_indices(parameter, vr_table_name(table, found->at[i]), indices + i * rank,
                         scope) != 0)
            return -1;
    if (measure(elements, indices, count, scope) != 0)
        return -1;
    for (size_t i = 0; i < count; i++) {
        size_t place = vr_stan_place_of(elements, indices + i * rank);

        if (filled[place])
            return vr_fail(scope, "%s: the columns '%s' and '%s' are one element of %s; " SAME_RUN,
                           parameter->place, vr_table_name(table, elements->columns.at[place]),
                           vr_table_name(table, found->at[i]), parameter->name);
        filled[place] = true;
        elements->columns.at[place] = found->at[i];
    }
    return 0;
}

int vr_stan_elements_find(struct vr_stan_elements *elements,
                          const struct vr_stan_parameter *parameter, const struct vr_table *table,
                          struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_columns found = {0};

    *elements = (struct vr_stan_elements){.parameter = parameter};
    for (size_t j = 0; j < table->width; j++) {
        const char *name = vr_table_name(table, j);

        if (vr_starts_with(name, parameter->name) &&
            vr_stan_stem_length(name) == strlen(parameter->name) &&
            vr_columns_add(&found, j, &local) != 0)
            return -1;
    }
    if (found.count == 0)
        return may_be_empty(parameter)
                   ? 0
                   : vr_fail(scope, "%s: %s has no column in %s; " SAME_RUN, parameter->place,
                             parameter->name, vr_table_source(table));
    if (parameter->refusal != NULL)
        return vr_fail(scope, "%s: %s %s", parameter->place, parameter->name, parameter->refusal);
    return arrange(elements, &found, table, scope);
}
