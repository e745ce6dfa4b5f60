#include "report/text/phrases.h"

#include "base/arrays.h"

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

const char *vr_phrase_integrands(const struct vr_report *report, const struct vr_strings *names,
                                 struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_strings all = {.scope = &local}, groups = {.scope = &local};
    struct vr_arrays whole, named;

    if (!vr_is_long(report) || names->count <= NAMES_SHOWN)
        return vr_phrase_names(names, scope);
    for (size_t i = 0; i < report->count; i += vr_rows_per_integrand(report))
        vr_strings_add(&all, report->estimates[i].name);
    if (vr_arrays_find(&all, &whole, &local) != 0 || vr_arrays_find(names, &named, &local) != 0)
        return "";
    for (size_t i = 0; i < names->count; i++) {
        size_t array = named.array_of[i], size = named.sizes[array];
        const char *name = named.names.list.items[array];
        size_t place = vr_names_find(&whole.names, name);

        if (place == VR_NONE || *name == '\0')
            return vr_phrase_names(names, scope);
        if (array < groups.count)
            continue;
        if (size == 1)
            vr_strings_add(&groups, names->items[i]);
        else if (size == whole.sizes[place])
            vr_strings_add(&groups, vr_format(&local, "%s (all %zu)", name, size));
        else
            vr_strings_add(&groups,
                           vr_format(&local, "%s (%zu of %zu)", name, size, whole.sizes[place]));
    }
    if (groups.count <= NAMES_SHOWN)
        return vr_phrase_names(&groups, scope);

    size_t others = names->count;
    groups.count = NAMES_SHOWN - 1;
    for (size_t g = 0; g < groups.count; g++)
        others -= named.sizes[g];
    return vr_format(scope, "%s and %zu more", vr_strings_join(&groups, ", ", &local), others);
}

const char *vr_phrase_key(const struct vr_report *report, bool with_interval,
                          struct vr_scope *scope)
{
    double tail = 50 * (1 - report->options.level);

    if (report->options.posterior)
        return vr_format(scope,
                         "se is the Monte Carlo error of the mean%s. The sd and the quantiles stop "
                         "at the first digit that their own errors put in doubt",
                         vr_report_is_controlled(report)
                             ? ", and vrf the factor by which controls cut its variance"
                             : "");
    if (report->spreads != NULL)
        return NULL;
    if (!with_interval)
        return "se is the mean's Monte Carlo error; for the posterior, give --posterior";
    return vr_format(scope,
                     "%.6g%% and %.6g%% bound the Monte Carlo error of the mean; for an interval "
                     "of the posterior, give --posterior",
                     tail, 100 - tail);
}

static struct vr_strings commonest_method(const struct vr_report *report,
                                          const struct vr_names *methods, struct vr_scope *scope)
{
    struct vr_strings sentences = {.scope = scope};
    size_t *uses = VR_NEW(scope, size_t, methods->list.count), most = 0, rows = 0;
    const char *best = NULL;

    for (size_t i = 0; uses != NULL && i < report->count; i++) {
        const struct vr_estimate *estimate = &report->estimates[i];
        size_t m = vr_is_controlled(estimate) ? vr_names_find(methods, estimate->method) : VR_NONE;

        rows += !vr_is_void(estimate);
        if (m != VR_NONE && ++uses[m] > most) {
            best = estimate->method;
            most = uses[m];
        }
    }
    if (most > 0)
        vr_strings_add(&sentences,
                       most == rows
                           ? best
                           : vr_format(scope, "%s, for %zu of the %zu means; -F json names all",
                                       best, most, rows));
    return sentences;
}

struct vr_strings vr_phrase_methods(const struct vr_report *report, struct vr_scope *scope)
{
    struct vr_names methods = {.list.scope = scope};
    struct vr_strings sentences = {.scope = scope};

    for (size_t i = 0; report->adjusted && i < report->count; i++)
        if (vr_names_find(&methods, report->estimates[i].method) == VR_NONE &&
            vr_names_add(&methods, report->estimates[i].method) != 0)
            return sentences;
    if (report->options.posterior)
        return commonest_method(report, &methods, scope);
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
                                             vr_phrase_integrands(report, &names, scope)));
    }
    return sentences;
}
