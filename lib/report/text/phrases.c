#include "report/text/phrases.h"

#include "base/names.h"

enum { NAMES_SHOWN = 4 };

const char *vr_phrase_names(const struct vr_strings *names, struct vr_scope *scope)
{
    size_t shown = names->count > NAMES_SHOWN ? NAMES_SHOWN - 1 : names->count - 1;
    struct vr_strings first = {.items = names->items, .count = shown};

    if (names->count <= 1)
        return vr_strings_join(names, "", scope);
    return vr_format(scope, "%s and %s", vr_strings_join(&first, ", ", scope),
                     names->count > NAMES_SHOWN ? vr_format(scope, "%zu more", names->count - shown)
                                                : names->items[shown]);
}

struct vr_strings vr_phrase_methods(const struct vr_report *report, struct vr_scope *scope)
{
    struct vr_names methods = {.list.scope = scope};
    struct vr_strings sentences = {.scope = scope};

    for (size_t i = 0; report->adjusted && i < report->count; i++)
        if (vr_names_find(&methods, report->estimates[i].method) == VR_NONE &&
            vr_names_add(&methods, report->estimates[i].method) != 0)
            return sentences;
    if (methods.list.count == 1)
        return methods.list;
    for (size_t m = 0; m < methods.list.count; m++) {
        struct vr_strings names = {.scope = scope};

        for (size_t i = 0; i < report->count; i++) {
            const struct vr_estimate *estimate = &report->estimates[i];

            if (vr_equal(estimate->method, methods.list.items[m]))
                vr_strings_add(&names, estimate->chain == 0
                                           ? estimate->name
                                           : vr_format(scope, "%s in chain %zu", estimate->name,
                                                       estimate->chain));
        }
        vr_strings_add(&sentences, vr_format(scope, "%s, for %s", methods.list.items[m],
                                             vr_phrase_names(&names, scope)));
    }
    return sentences;
}
