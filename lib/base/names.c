#include "base/names.h"

#include "base/hash.h"

static size_t *slot_for(const struct vr_names *names, const char *name)
{
    size_t slot = vr_hash_string(0, name) % names->slot_count;

    while (names->slots[slot] != 0 && !vr_equal(names->list.items[names->slots[slot] - 1], name))
        slot = (slot + 1) % names->slot_count;
    return &names->slots[slot];
}

size_t vr_names_find(const struct vr_names *names, const char *name)
{
    return names->slot_count == 0 ? VR_NONE : *slot_for(names, name) - 1;
}

static int rebuild(struct vr_names *names, size_t slot_count)
{
    if (VR_RESERVE(names->list.scope, names->slots, slot_count) != 0)
        return -1;
    names->slot_count = slot_count;
    memset(names->slots, 0, slot_count * sizeof *names->slots);
    for (size_t i = 0; i < names->list.count; i++)
        *slot_for(names, names->list.items[i]) = i + 1;
    return 0;
}

int vr_names_add(struct vr_names *names, const char *name)
{
    vr_strings_add(&names->list, name);
    if (vr_check_memory(names->list.scope) != 0)
        return -1;
    if (2 * names->list.count > names->slot_count)
        return rebuild(names, 4 * names->list.count + 16);
    *slot_for(names, name) = names->list.count;
    return 0;
}
