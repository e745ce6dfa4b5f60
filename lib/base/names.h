/* A list of distinct names with look-up in constant time, for files of many columns. */
#ifndef VR_BASE_NAMES_H
#define VR_BASE_NAMES_H

#include "base/text.h"

/* Start one as {.list.scope = scope}. The names are borrowed. */
struct vr_names {
    struct vr_strings list;
    size_t *slots; /* open addressing; one more than a place in the list, or 0 */
    size_t slot_count;
};

size_t vr_names_find(const struct vr_names *names, const char *name); /* its place, or VR_NONE */
int vr_names_add(struct vr_names *names, const char *name);           /* which must be new */

#endif
