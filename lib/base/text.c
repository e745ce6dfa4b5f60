#include "base/text.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void vr_text_add(struct vr_text *text, const char *bytes, size_t length)
{
    if (VR_RESERVE(text->scope, text->bytes, text->length + length + 1) != 0)
        return;
    if (length > 0)
        memcpy(text->bytes + text->length, bytes, length);
    text->length += length;
    text->bytes[text->length] = '\0';
}

void vr_text_put(struct vr_text *text, const char *string)
{
    vr_text_add(text, string, strlen(string));
}

void vr_text_vprintf(struct vr_text *text, const char *format, va_list arguments)
{
    char *formatted;
    /* Not vsnprintf(), which measures a long string a byte at a time. */
    int length = vasprintf(&formatted, format, arguments);

    if (length < 0) {
        text->scope->context->exhausted = true;
        return;
    }
    vr_text_add(text, formatted, (size_t)length);
    free(formatted);
}

void vr_text_printf(struct vr_text *text, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vr_text_vprintf(text, format, arguments);
    va_end(arguments);
}

void vr_text_quote(struct vr_text *text, const char *string, char quote)
{
    vr_text_add(text, &quote, 1);
    for (; *string != '\0'; string++) {
        if (*string == quote)
            vr_text_add(text, &quote, 1);
        vr_text_add(text, string, 1);
    }
    vr_text_add(text, &quote, 1);
}

const char *vr_text_string(const struct vr_text *text)
{
    return text->length > 0 ? text->bytes : "";
}

const char *vr_format(struct vr_scope *scope, const char *format, ...)
{
    struct vr_text text = {.scope = scope};
    va_list arguments;

    va_start(arguments, format);
    vr_text_vprintf(&text, format, arguments);
    va_end(arguments);
    return vr_text_string(&text);
}

const char *vr_trimmed(struct vr_scope *scope, const char *bytes, size_t length)
{
    struct vr_text text = {.scope = scope};

    while (length > 0 && isspace((unsigned char)bytes[length - 1]))
        length--;
    for (; length > 0 && isspace((unsigned char)*bytes); length--)
        bytes++;
    vr_text_add(&text, bytes, length);
    return vr_text_string(&text);
}

/* The length of the well-formed UTF-8 sequence at `at`, or 0. */
static size_t decode(const unsigned char *at, unsigned *code)
{
    static const unsigned smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    size_t length = *at >= 0xF0 ? 4 : *at >= 0xE0 ? 3 : 2;

    if (*at < 0xC2 || *at > 0xF4)
        return 0;
    *code = *at & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xC0) != 0x80)
            return 0;
        *code = *code << 6 | (at[i] & 0x3FU);
    }
    bool surrogate = *code >= 0xD800 && *code < 0xE000;
    return *code < smallest[length] || *code > 0x10FFFF || surrogate ? 0 : length;
}

static size_t plain_run(const unsigned char *at)
{
    size_t length = 0;

    while (at[length] >= 0x20 && at[length] < 0x7F)
        length++;
    return length;
}

const char *vr_printable(struct vr_scope *scope, const char *string)
{
    struct vr_text text = {.scope = scope};

    for (const unsigned char *at = (const unsigned char *)string; *at != '\0';) {
        unsigned code;
        size_t length = decode(at, &code);

        if (length == 0) {
            code = *at;
            length = plain_run(at);
        }
        if (code < 0x20 || (code >= 0x7F && code < 0xA0))
            vr_text_printf(&text, "\\x%02x", code);
        else if (length == 0 && code >= 0x80)
            vr_text_printf(&text, "%c%c", 0xC0 | code >> 6, 0x80 | (code & 0x3F));
        else
            vr_text_add(&text, (const char *)at, vr_max(length, 1));
        at += vr_max(length, 1);
    }
    return vr_text_string(&text);
}

size_t vr_characters(const char *string)
{
    size_t count = 0;

    for (; *string != '\0'; string++)
        count += (*string & 0xC0) != 0x80;
    return count;
}

bool vr_equal(const char *a, const char *b)
{
    return a != NULL && b != NULL && strcmp(a, b) == 0;
}

bool vr_among(const char *string, const char *const *choices)
{
    for (; choices != NULL && *choices != NULL; choices++)
        if (vr_equal(string, *choices))
            return true;
    return false;
}

bool vr_starts_with(const char *string, const char *prefix)
{
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

bool vr_ends_with(const char *string, const char *suffix)
{
    size_t length = strlen(string), tail = strlen(suffix);

    return length >= tail && strcmp(string + length - tail, suffix) == 0;
}

void vr_strings_add(struct vr_strings *strings, const char *item)
{
    if (VR_RESERVE(strings->scope, strings->items, strings->count + 1) == 0)
        strings->items[strings->count++] = item;
}

const char *vr_strings_join(const struct vr_strings *strings, const char *separator,
                            struct vr_scope *scope)
{
    struct vr_text text = {.scope = scope};

    for (size_t i = 0; i < strings->count; i++)
        vr_text_printf(&text, "%s%s", i > 0 ? separator : "", strings->items[i]);
    return vr_text_string(&text);
}

void vr_strings_split(struct vr_strings *strings, const char *string, const char *separators)
{
    while (*(string += strspn(string, separators)) != '\0') {
        size_t length = strcspn(string, separators);

        vr_strings_add(strings, vr_trimmed(strings->scope, string, length));
        string += length;
    }
}
