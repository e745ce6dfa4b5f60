/* Ordered "key: value" pairs: the # lines of a stream, or the -p settings of a command. */
#ifndef VR_BASE_META_H
#define VR_BASE_META_H

#include "base/text.h"

struct vr_entry {
    const char *key, *value;
};

/* Start one as {.scope = scope}. A key may repeat. Getters read its last value. */
struct vr_meta {
    struct vr_scope *scope;
    struct vr_entry *entries;
    size_t count;
};

/* These copy their arguments. */
void vr_meta_add(struct vr_meta *meta, const char *key, const char *format, ...) VR_PRINTF(3);
void vr_meta_set(struct vr_meta *meta, const char *key, const char *value); /* NULL removes */
void vr_meta_add_numbers(struct vr_meta *meta, const char *key, const double *values, size_t count);
void vr_meta_add_number(struct vr_meta *meta, const char *key, double value);
/* Add every entry of `from` with this key, or with any key if it is NULL. */
void vr_meta_copy(struct vr_meta *meta, const struct vr_meta *from, const char *key);
/* Add a "key: value" or "key=value" line. False if it has no such separator. */
bool vr_meta_add_line(struct vr_meta *meta, const char *line, char separator);

const char *vr_meta_get(const struct vr_meta *meta, const char *key); /* or NULL */
bool vr_meta_is(const struct vr_meta *meta, const char *key, const char *value);
bool vr_meta_has(const struct vr_meta *meta, const char *key, const char *value); /* any entry */
struct vr_strings vr_meta_all(const struct vr_meta *meta, const char *key, struct vr_scope *scope);

/* These leave the result alone if the key is absent, and fail if its value is not of the kind. */
int vr_meta_positive(const struct vr_meta *meta, const char *key, double *value,
                     struct vr_scope *scope);
int vr_meta_count(const struct vr_meta *meta, const char *key, size_t least, size_t most,
                  size_t *count, struct vr_scope *scope);
int vr_meta_flag(const struct vr_meta *meta, const char *key, bool *flag, struct vr_scope *scope);
/* The place of the value among `choices`, which end with NULL. */
int vr_meta_choice(const struct vr_meta *meta, const char *key, const char *const *choices,
                   size_t *choice, struct vr_scope *scope);

/* Exactly `count` finite numbers, between commas or spaces. The key must be there. */
double *vr_meta_numbers(const struct vr_meta *meta, const char *key, size_t count,
                        struct vr_scope *scope);
/* Likewise, but one number may stand for all of them, and `fallback` for an absent key. */
double *vr_meta_vector(const struct vr_meta *meta, const char *key, size_t count, double fallback,
                       struct vr_scope *scope);

/* A misuse if a key is not among `known`. */
int vr_meta_expect(const struct vr_meta *meta, const struct vr_strings *known,
                   struct vr_scope *scope);

#endif
