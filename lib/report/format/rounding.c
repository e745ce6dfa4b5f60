/* Numbers and names for people to read. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/names.h"
#include "report/format/format.h"

enum { MOST_DIGITS = 12, NAMES_SHOWN = 4 };

static const char *show_special(double value)
{
    return isnan(value) ? "NA" : value > 0 ? "Inf" : "-Inf";
}

/* 1.2e8, not 1.2e+08. */
static const char *show_scientific(double value, int digits, struct vr_scope *scope)
{
    const char *text = vr_format(scope, "%.*e", digits - 1, value), *exponent = strchr(text, 'e');

    if (exponent == NULL)
        return text;
    return vr_format(scope, "%.*se%ld", (int)(exponent - text), text,
                     strtol(exponent + 1, NULL, 10));
}

static int decade(double value)
{
    return (int)floor(log10(fabs(value)));
}

const char *vr_show_to_error(double value, double error, struct vr_scope *scope)
{
    if (!isfinite(value))
        return show_special(value);
    if (!(error > 0 && isfinite(error)))
        return vr_format(scope, "%.6g", value);

    int leading = decade(fmax(fabs(value), error));
    int last = decade(error) - 1; /* the place of the error's second digit */
    bool capped = leading - last >= MOST_DIGITS;
    if (capped)
        return vr_format(scope, "%.*g", MOST_DIGITS, value);
    if (leading >= -5 && leading < 9)
        return vr_format(scope, "%.*f", last < 0 ? -last : 0,
                         round(value / pow(10, last)) * pow(10, last) + 0.0);
    if (fabs(value) < pow(10, last))
        return "0";
    return show_scientific(value, decade(value) - last + 1, scope);
}

const char *vr_show_rough(double value, struct vr_scope *scope)
{
    if (value > 0 && (value < 1e-3 || value >= 1e5) && isfinite(value))
        return show_scientific(value, 2, scope);
    return vr_show_to_error(value, value, scope);
}

const char *vr_show_count(double count, struct vr_scope *scope)
{
    return isfinite(count) ? vr_format(scope, "%.0f", count) : show_special(count);
}

const char *vr_show_names(const struct vr_strings *names, struct vr_scope *scope)
{
    size_t shown = names->count > NAMES_SHOWN ? NAMES_SHOWN - 1 : names->count - 1;
    struct vr_strings first = {.items = names->items, .count = shown};

    if (names->count <= 1)
        return vr_strings_join(names, "", scope);
    return vr_format(scope, "%s and %s", vr_strings_join(&first, ", ", scope),
                     names->count > NAMES_SHOWN ? vr_format(scope, "%zu more", names->count - shown)
                                                : names->items[shown]);
}

struct vr_strings vr_show_methods(const struct vr_report *report, struct vr_scope *scope)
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
                                             vr_show_names(&names, scope)));
    }
    return sentences;
}
