#include "report/text/json.h"

#include <math.h>

#include "base/number.h"

void vr_json_string(struct vr_text *text, const char *string)
{
    VR_LOCAL(local, text->scope);

    if (string == NULL) {
        vr_text_put(text, "null");
        return;
    }
    vr_text_put(text, "\"");
    for (const char *at = vr_printable(&local, string); *at != '\0'; at++) {
        vr_text_put(text, *at == '"' || *at == '\\' ? "\\" : "");
        vr_text_add(text, at, 1);
    }
    vr_text_put(text, "\"");
}

void vr_json_number(struct vr_text *text, double value)
{
    if (isfinite(value))
        vr_text_number(text, value);
    else
        vr_text_put(text, "null");
}

void vr_json_strings(struct vr_text *text, const char *key, const struct vr_strings *strings)
{
    vr_text_printf(text, "  \"%s\": [", key);
    for (size_t i = 0; i < strings->count; i++) {
        vr_text_put(text, i > 0 ? ",\n    " : "\n    ");
        vr_json_string(text, strings->items[i]);
    }
    vr_text_put(text, strings->count > 0 ? "\n  ],\n" : "],\n");
}
