#include "base/list.h"

#include <string.h>

static size_t item_length(const char *list)
{
    size_t length = 0, depth = 0;

    for (bool quoted = false; list[length] != '\0'; length++) {
        char c = list[length];

        quoted ^= c == '`';
        if (quoted)
            continue;
        if (c == ',' && depth == 0)
            break;
        depth += strchr("([{", c) != NULL;
        depth -= depth > 0 && strchr(")]}", c) != NULL;
    }
    return length;
}

void vr_list_split(struct vr_strings *items, const char *list)
{
    while (*list != '\0') {
        size_t length = item_length(list);
        const char *item = vr_trimmed(items->scope, list, length);

        if (*item != '\0')
            vr_strings_add(items, item);
        list += length + (list[length] == ',');
    }
}

const char *vr_list_scan_quoted(const char *text, struct vr_text *name)
{
    for (text++; *text != '\0'; text++) {
        if (*text == '`' && *++text != '`')
            return text;
        vr_text_add(name, text, 1);
    }
    return NULL;
}

const char *vr_list_unquote(const char *item, struct vr_scope *scope)
{
    struct vr_text name = {.scope = scope};
    const char *end = *item == '`' ? vr_list_scan_quoted(item, &name) : NULL;

    return end != NULL && *end == '\0' ? vr_text_string(&name) : item;
}

void vr_list_add_name(struct vr_text *list, const char *name)
{
    vr_text_put(list, list->length > 0 ? "," : "");
    if (strpbrk(name, ",`([{ ") != NULL)
        vr_text_quote(list, name, '`');
    else
        vr_text_put(list, name);
}

bool vr_pattern_matches(const char *pattern, const char *name)
{
    const char *after_star = NULL, *resume = NULL;

    while (*name != '\0') {
        if (*pattern == '*') {
            after_star = ++pattern;
            resume = name;
        } else if (*pattern == *name) {
            pattern++;
            name++;
        } else if (after_star != NULL) {
            pattern = after_star;
            name = ++resume;
        } else {
            return false;
        }
    }
    return pattern[strspn(pattern, "*")] == '\0';
}
