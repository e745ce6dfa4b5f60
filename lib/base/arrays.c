#include "base/arrays.h"

#include <string.h>

static const char *array_name(const char *name, struct vr_scope *scope)
{
    size_t length = strcspn(name, "[");

    while (length > 0 && strchr("0123456789._", name[length - 1]) != NULL)
        length--;
    return vr_trimmed(scope, name, length);
}

int vr_arrays_find(const struct vr_strings *names, struct vr_arrays *arrays, struct vr_scope *scope)
{
    *arrays = (struct vr_arrays){.names.list.scope = scope,
                                 .sizes = VR_NEW(scope, size_t, names->count),
                                 .array_of = VR_NEW(scope, size_t, names->count)};
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t i = 0; i < names->count; i++) {
        const char *name = array_name(names->items[i], scope);

        if (vr_names_find(&arrays->names, name) == VR_NONE &&
            vr_names_add(&arrays->names, name) != 0)
            return -1;
        arrays->array_of[i] = vr_names_find(&arrays->names, name);
        arrays->sizes[arrays->array_of[i]]++;
    }
    return 0;
}
