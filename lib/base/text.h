/*
 * Strings that live in a scope. When memory runs out they come back short, never NULL, and
 * vr_check_memory() says so.
 */
#ifndef VR_BASE_TEXT_H
#define VR_BASE_TEXT_H

#include <stdarg.h>

#include "base/scope.h"

/* A growing string. Start one as {.scope = scope}. */
struct vr_text {
    struct vr_scope *scope;
    char *bytes;
    size_t length;
};

void vr_text_add(struct vr_text *text, const char *bytes, size_t length);
void vr_text_put(struct vr_text *text, const char *string);
void vr_text_printf(struct vr_text *text, const char *format, ...) VR_PRINTF(2);
void vr_text_vprintf(struct vr_text *text, const char *format, va_list arguments);
/* Add `string` between two `quote`s, doubling any within it. */
void vr_text_quote(struct vr_text *text, const char *string, char quote);
const char *vr_text_string(const struct vr_text *text);

const char *vr_format(struct vr_scope *scope, const char *format, ...) VR_PRINTF(2);
/* A copy without the white space at either end. */
const char *vr_trimmed(struct vr_scope *scope, const char *bytes, size_t length);
/* A copy that is UTF-8, with stray bytes read as Latin-1 and control characters spelt \xNN. */
const char *vr_printable(struct vr_scope *scope, const char *string);
/* The number of characters in a UTF-8 string. */
size_t vr_characters(const char *string);

bool vr_equal(const char *a, const char *b);                   /* false if either is NULL */
bool vr_among(const char *string, const char *const *choices); /* choices end with NULL */
bool vr_starts_with(const char *string, const char *prefix);
bool vr_ends_with(const char *string, const char *suffix);

/* A growing array of borrowed strings. Start one as {.scope = scope}. */
struct vr_strings {
    struct vr_scope *scope;
    const char **items;
    size_t count;
};

void vr_strings_add(struct vr_strings *strings, const char *item);
const char *vr_strings_join(const struct vr_strings *strings, const char *separator,
                            struct vr_scope *scope);
/* Add the pieces of `string` that lie between any of the `separators`, skipping empty ones. */
void vr_strings_split(struct vr_strings *strings, const char *string, const char *separators);

#endif
