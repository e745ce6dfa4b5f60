#include "model/coordinates.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/list.h"

const char *const *vr_coordinate_names(const struct vr_meta *settings, size_t dim,
                                       struct vr_scope *scope)
{
    struct vr_strings names = {.scope = scope};
    const char *given = vr_meta_get(settings, "names");

    if (given != NULL)
        vr_list_split(&names, vr_printable(scope, given));
    for (size_t j = 0; given == NULL && j < dim; j++)
        vr_strings_add(&names, vr_format(scope, "x%zu", j + 1));
    if (vr_check_memory(scope) != 0)
        return NULL;
    if (names.count != dim) {
        vr_misuse(scope, "-p names gives %zu names for %zu coordinates; give one each", names.count,
                  dim);
        return NULL;
    }
    return names.items;
}

static size_t highest_index(const char *formula)
{
    size_t highest = 1;

    for (const char *at = formula; *at != '\0'; at++)
        if (*at == 'x' && isdigit((unsigned char)at[1]) &&
            (at == formula || !isalnum((unsigned char)at[-1])))
            highest = vr_max(highest, vr_min(strtoul(at + 1, NULL, 10), VR_MOST_DIMENSIONS));
    return highest;
}

struct vr_names *vr_coordinates_for(const char *formula, size_t dim, const struct vr_meta *settings,
                                    struct vr_scope *scope)
{
    struct vr_names *names = VR_NEW(scope, struct vr_names, 1);
    struct vr_strings given = {.scope = scope};

    if (vr_meta_get(settings, "names") != NULL)
        vr_list_split(&given, vr_meta_get(settings, "names"));
    if (dim == 0)
        dim = given.count > 0 ? given.count : highest_index(formula);

    const char *const *list = vr_coordinate_names(settings, dim, scope);
    if (names == NULL || list == NULL)
        return NULL;
    names->list.scope = scope;
    for (size_t j = 0; j < dim; j++) {
        if (vr_names_find(names, list[j]) != VR_NONE) {
            vr_misuse(scope, "-p names has '%s' twice; rename one", list[j]);
            return NULL;
        }
        if (vr_names_add(names, list[j]) != 0)
            return NULL;
    }
    return names;
}
