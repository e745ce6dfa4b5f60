/* The values that options take. */
#include <math.h>

#include "base/number.h"
#include "cli.h"

int cli_switch(const char *text, void *target, struct vr_scope *scope)
{
    (void)text;
    (void)scope;
    *(bool *)target = true;
    return 0;
}

int cli_string(const char *text, void *target, struct vr_scope *scope)
{
    (void)scope;
    *(const char **)target = text;
    return 0;
}

int cli_strings(const char *text, void *target, struct vr_scope *scope)
{
    struct vr_strings *strings = target;

    strings->scope = scope;
    vr_strings_add(strings, text);
    return vr_check_memory(scope);
}

int cli_count(const char *text, void *target, struct vr_scope *scope)
{
    return vr_parse_count(text, target) ? 0
                                        : vr_misuse(scope, "give a whole number, not '%s'", text);
}

int cli_natural(const char *text, void *target, struct vr_scope *scope)
{
    if (!vr_parse_count(text, target) || *(size_t *)target == 0)
        return vr_misuse(scope, "give a whole number from 1 up, not '%s'", text);
    return 0;
}

int cli_positive(const char *text, void *target, struct vr_scope *scope)
{
    double *value = target;

    if (!vr_parse_double(text, value) || !isfinite(*value) || *value <= 0)
        return vr_misuse(scope, "give a number above 0, not '%s'", text);
    return 0;
}

int cli_setting(const char *text, void *target, struct vr_scope *scope)
{
    struct vr_meta *settings = target;

    settings->scope = scope;
    return vr_meta_add_line(settings, text, '=')
               ? 0
               : vr_misuse(scope, "give KEY=VALUE, not '%s'", text);
}
