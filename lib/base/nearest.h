/* Suggestions for mistyped names. */
#ifndef VR_BASE_NEAREST_H
#define VR_BASE_NEAREST_H

#include "base/text.h"

/* "did you mean 'NAME'?" if one of `names` is close to `typed`; otherwise the first few names. */
const char *vr_suggest(const char *typed, const struct vr_strings *names, struct vr_scope *scope);

/* The place of `typed` in `names`; or VR_NONE, as a misuse that speaks of an unknown `what`. */
size_t vr_choose(const char *what, const char *typed, const struct vr_strings *names,
                 struct vr_scope *scope);

#endif
