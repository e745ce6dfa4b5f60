#include "base/nearest.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_COMPARED = 64, MOST_LISTED = 14 };

/* Edits that turn a into b, ignoring case; swapping two neighbours is one edit. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t rows = strnlen(a, LONGEST_COMPARED), columns = strnlen(b, LONGEST_COMPARED);
    size_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];

    for (size_t j = 0; j <= columns; j++)
        cost[0][j] = j;
    for (size_t i = 1; i <= rows; i++) {
        cost[i][0] = i;
        for (size_t j = 1; j <= columns; j++) {
            bool differ = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);

            cost[i][j] =
                vr_min(vr_min(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + differ);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = vr_min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[rows][columns];
}

const char *vr_suggest(const char *typed, const struct vr_strings *names, struct vr_scope *scope)
{
    const char *nearest = NULL;
    size_t least = 2 + strlen(typed) / 3;

    for (size_t i = 0; i < names->count; i++) {
        size_t distance = edit_distance(typed, names->items[i]);

        if (distance < least) {
            least = distance;
            nearest = names->items[i];
        }
    }
    if (nearest != NULL)
        return vr_format(scope, "did you mean '%s'?", nearest);
    if (names->count == 0)
        return "none applies here";

    struct vr_strings first = {.items = names->items, .count = vr_min(names->count, MOST_LISTED)};
    return vr_format(scope, "choose from %s%s", vr_strings_join(&first, ", ", scope),
                     first.count < names->count ? ", ..." : "");
}

size_t vr_choose(const char *what, const char *typed, const struct vr_strings *names,
                 struct vr_scope *scope)
{
    for (size_t i = 0; i < names->count; i++)
        if (vr_equal(names->items[i], typed))
            return i;
    vr_misuse(scope, "unknown %s '%s'; %s", what, typed, vr_suggest(typed, names, scope));
    return VR_NONE;
}

static const void *entry_at(const void *registry, size_t index)
{
    const void *entry;

    memcpy(&entry, (const char *)registry + index * sizeof entry, sizeof entry);
    return entry;
}

struct vr_strings vr_registry_names(const void *registry, size_t count, struct vr_scope *scope)
{
    struct vr_strings names = {.scope = scope};

    for (size_t i = 0; i < count; i++)
        vr_strings_add(&names, *(const char *const *)entry_at(registry, i));
    return names;
}

const void *vr_registry_find(const void *registry, size_t count, const char *what,
                             const char *typed, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_strings names = vr_registry_names(registry, count, &local);
    size_t choice = vr_choose(what, typed, &names, &local);

    return choice == VR_NONE ? NULL : entry_at(registry, choice);
}
