/* Changing what a chain declares about its columns. */
#ifndef VR_CHAIN_STATE_H
#define VR_CHAIN_STATE_H

#include "io/table/roles.h"

/* Call before rows or columns change: it refuses an adjusted stream, and drops coefficients. */
int vr_allow_changes(const struct vr_table *table, struct vr_scope *scope);

/* Add a prefix to "# has:", or take it out. */
void vr_declare_prefix(const struct vr_table *table, const char *prefix, bool present);

/*
 * The columns that some LISTs give as coordinates. A transform such as log(sigma) becomes a new
 * column unc_log(sigma) of `table`.
 */
int vr_choose_state(struct vr_table *table, const struct vr_strings *lists,
                    struct vr_columns *state, struct vr_scope *scope);

/* Write "# state:". If it said something else, the lines about that state are taken back. */
void vr_declare_state(const struct vr_table *table, const struct vr_columns *state);

/* A table without the grad_NAME columns. */
struct vr_table *vr_without_gradients(const struct vr_table *table, struct vr_scope *scope);

#endif
