/* The LIST syntax of options and # lines: items between commas, outside brackets and backquotes. */
#ifndef VR_BASE_LIST_H
#define VR_BASE_LIST_H

#include "base/text.h"

/* Add the items of `list`, trimmed, with their backquotes still on. */
void vr_list_split(struct vr_strings *items, const char *list);

/* Read the backquoted name at `text` into `name` and return its end; NULL if it is not closed. */
const char *vr_list_scan_quoted(const char *text, struct vr_text *name);

/* The name within an item that is backquoted as a whole; otherwise the item. */
const char *vr_list_unquote(const char *item, struct vr_scope *scope);

/* Add a name to a list, in backquotes if it would not otherwise come back whole. */
void vr_list_add_name(struct vr_text *list, const char *name);

/* Whether `name` matches a pattern in which * stands for any text. */
bool vr_pattern_matches(const char *pattern, const char *name);

#endif
