/* What the columns of a chain are: its variables, its state, and what is recorded about them. */
#ifndef VR_IO_TABLE_ROLES_H
#define VR_IO_TABLE_ROLES_H

#include "io/table/table.h"

/* Some columns of a table. Start one as {0}. */
struct vr_columns {
    size_t *at;
    size_t count;
};

int vr_columns_add(struct vr_columns *columns, size_t column, struct vr_scope *scope);

struct vr_roles {
    struct vr_meta meta; /* of the whole table */
    struct vr_columns variables, state;
    /* A column for each coordinate of the state, or NULL unless all have one. */
    const size_t *grad, *noise, *prop, *drift;
    size_t lp, accept, uniform, stepsize, weight; /* or VR_NONE */
};

/* The prefixes that "# has:" can declare, without their underscores. Ends with NULL. */
extern const char *const vr_prefixes[];

int vr_roles_find(const struct vr_table *table, struct vr_roles *roles, struct vr_scope *scope);

/* Make these columns the state, and find what is recorded about them. */
int vr_roles_set_state(const struct vr_table *table, struct vr_roles *roles,
                       struct vr_columns state, struct vr_scope *scope);

bool vr_declares(const struct vr_meta *meta, const char *prefix);
bool vr_is_bookkeeping(const char *name);

/* Whether the chain samples only an approximation to the target, because of its step. */
bool vr_is_unadjusted(const struct vr_meta *meta);

/* The columns named by a LIST of names and patterns, as in "# state:". */
int vr_columns_named(const struct vr_table *table, const char *list, struct vr_columns *columns,
                     struct vr_scope *scope);
const char *vr_columns_list(const struct vr_table *table, const struct vr_columns *columns,
                            struct vr_scope *scope);

/* Add the columns that match a pattern. Bookkeeping, and a column under one of the prefixes,
 * match only if the pattern asks for them, so that "*" means the variables. */
int vr_columns_matching(const struct vr_table *table, const struct vr_roles *roles,
                        const char *pattern, struct vr_columns *columns, struct vr_scope *scope);

#endif
