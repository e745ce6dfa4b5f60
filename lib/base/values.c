#include "base/values.h"

#include <math.h>

#include "base/number.h"

int vr_take_flag(const char *text, void *target, struct vr_scope *scope)
{
    if (text != NULL && !vr_equal(text, "0") && !vr_equal(text, "1"))
        return vr_misuse(scope, "give 0 or 1, not '%s'", text);
    *(bool *)target = !vr_equal(text, "0");
    return 0;
}

int vr_take_string(const char *text, void *target, struct vr_scope *scope)
{
    (void)scope;
    *(const char **)target = text;
    return 0;
}

int vr_take_strings(const char *text, void *target, struct vr_scope *scope)
{
    struct vr_strings *strings = target;

    strings->scope = scope;
    vr_strings_add(strings, text);
    return vr_check_memory(scope);
}

int vr_take_count(const char *text, void *target, struct vr_scope *scope)
{
    size_t count;

    if (!vr_parse_count(text, &count))
        return vr_misuse(scope, "give a whole number, not '%s'", text);
    *(size_t *)target = count;
    return 0;
}

int vr_take_natural(const char *text, void *target, struct vr_scope *scope)
{
    size_t count;

    if (!vr_parse_count(text, &count) || count == 0)
        return vr_misuse(scope, "give a whole number from 1 up, not '%s'", text);
    *(size_t *)target = count;
    return 0;
}

int vr_take_positive(const char *text, void *target, struct vr_scope *scope)
{
    double value;

    if (!vr_parse_double(text, &value) || !isfinite(value) || value <= 0)
        return vr_misuse(scope, "give a number above 0, not '%s'", text);
    *(double *)target = value;
    return 0;
}

bool vr_parse_share(const char *text, double *share, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    bool percent = vr_ends_with(text, "%");

    if (!vr_parse_double(vr_trimmed(&local, text, strlen(text) - percent), share))
        return false;
    *share /= percent ? 100 : 1;
    return true;
}

int vr_take_level(const char *text, void *target, struct vr_scope *scope)
{
    double level;

    if (!vr_parse_share(text, &level, scope) || !(level > 0 && level < 1))
        return vr_misuse(scope, "give a level between 0 and 1, such as 0.9 or 90%%, not '%s'",
                         text);
    *(double *)target = level;
    return 0;
}

int vr_take_setting(const char *text, void *target, struct vr_scope *scope)
{
    struct vr_meta *settings = target;

    settings->scope = scope;
    return vr_meta_add_line(settings, text, '=')
               ? 0
               : vr_misuse(scope, "give KEY=VALUE, not '%s'", text);
}
