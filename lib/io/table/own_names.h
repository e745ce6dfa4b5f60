/* A model's variables whose names start as vr's own columns do, such as grad_rate. */
#ifndef VR_IO_TABLE_OWN_NAMES_H
#define VR_IO_TABLE_OWN_NAMES_H

#include "io/table/table.h"

#define VR_OWN_NAMES "variables" /* the key of the # line */

/*
 * Declare in "# variables:" that the columns which now start with `prefix` and an underscore are
 * variables; or with `own` false take that back. One name there stands for a whole array.
 */
void vr_declare_own_names(const struct vr_table *table, const char *prefix, bool own);

/* For a format that records no gradients or coordinates: assume that of both prefixes. */
void vr_declare_all_variables(const struct vr_table *table);

bool vr_is_own_name(const struct vr_table *table, const char *name);

/* PREFIX_NAME, the column for a record about another; or PREFIX_NAME__ if a variable has that. */
const char *vr_record_name(const struct vr_table *table, const char *prefix, const char *name,
                           struct vr_scope *scope);

/* That column, or VR_NONE. */
size_t vr_find_record(const struct vr_table *table, const char *prefix, const char *name);

/* Before there is a table: what that line must say of these variables, or NULL; and a name by it.
 */
const char *vr_clashing_names(const char *const *names, size_t count, struct vr_scope *scope);
const char *vr_record_name_beside(const char *own, const char *prefix, const char *name,
                                  struct vr_scope *scope);

#endif
