#include "report/sections.h"

#include <stdlib.h>

#include "base/arrays.h"

struct place {
    size_t section, integrand;
    const char *array;
};

static int by_section(const void *left, const void *right)
{
    const struct place *a = left, *b = right;

    if (a->section != b->section)
        return a->section < b->section ? -1 : 1;
    return (a->integrand > b->integrand) - (a->integrand < b->integrand);
}

int vr_sections_divide(const struct vr_strings *names, const bool *is_parameter, size_t rows_each,
                       struct vr_sections *sections, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t count = names->count, *rows = VR_NEW(scope, size_t, (count * rows_each));
    struct place *places = VR_NEW(&local, struct place, count);
    struct vr_arrays arrays;

    *sections = (struct vr_sections){0};
    if (vr_arrays_find(names, &arrays, scope) != 0)
        return -1;
    for (size_t i = 0; i < count; i++) {
        size_t array = arrays.array_of[i];

        places[i].integrand = i;
        if (count <= VR_MANY_INTEGRANDS)
            continue;
        places[i].section = is_parameter[i] ? 0 : count + 1;
        if (arrays.sizes[array] > VR_LONGEST_SHORT_ARRAY) {
            places[i].section += array + 1;
            places[i].array = arrays.names.list.items[array];
        }
    }
    qsort(places, count, sizeof *places, by_section);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || places[i].section != places[i - 1].section) {
            if (VR_RESERVE(scope, sections->items, sections->count + 1) != 0)
                return -1;
            sections->items[sections->count++] =
                (struct vr_section){.array = places[i].array, .rows = rows + i * rows_each};
        }

        struct vr_section *section = &sections->items[sections->count - 1];
        for (size_t r = 0; r < rows_each; r++)
            section->rows[section->count++] = places[i].integrand * rows_each + r;
    }
    return 0;
}
