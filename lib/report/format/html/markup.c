#include "report/format/html/markup.h"

const char *vr_markup(const char *string, struct vr_scope *scope)
{
    struct vr_text text = {.scope = scope};

    for (const char *at = vr_printable(scope, string); *at != '\0'; at++)
        if (*at == '<' || *at == '>' || *at == '&' || *at == '"')
            vr_text_printf(&text, "&#%d;", *at);
        else
            vr_text_add(&text, at, 1);
    return vr_text_string(&text);
}

const char *vr_row_markup(const struct vr_estimate *estimate, struct vr_scope *scope)
{
    const char *name = vr_markup(estimate->name, scope);

    return estimate->chain > 0 ? vr_format(scope, "%s, chain %zu", name, estimate->chain) : name;
}
