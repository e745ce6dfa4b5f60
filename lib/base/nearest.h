/* Suggestions for mistyped names. */
#ifndef VR_BASE_NEAREST_H
#define VR_BASE_NEAREST_H

#include "base/text.h"

/* "did you mean 'NAME'?" if one of `names` is close to `typed`; otherwise the first few names. */
const char *vr_suggest(const char *typed, const struct vr_strings *names, struct vr_scope *scope);

/* The place of `typed` in `names`; or VR_NONE, as a misuse that speaks of an unknown `what`. */
size_t vr_choose(const char *what, const char *typed, const struct vr_strings *names,
                 struct vr_scope *scope);

/* A registry is an array of pointers to structures whose first member is a name. */
struct vr_strings vr_registry_names(const void *registry, size_t count, struct vr_scope *scope);
/* The entry with that name; or NULL, as vr_choose() fails. */
const void *vr_registry_find(const void *registry, size_t count, const char *what,
                             const char *typed, struct vr_scope *scope);

#endif
