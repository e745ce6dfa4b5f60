/* Turning a LIST of names, patterns and formulas into columns of a table. */
#ifndef VR_CHAIN_SELECT_H
#define VR_CHAIN_SELECT_H

#include "chain/formula.h"
#include "io/table/roles.h"

struct vr_pick {
    const char *name;
    const char *formula; /* NULL for a column of the chain */
    size_t column;
};

struct vr_picks {
    struct vr_pick *items;
    size_t count;
};

/*
 * Add the items of each LIST to `picks`, or with no lists, every variable. The values of a formula
 * become a new column of `table`, under a name that no file can have. A repeat is passed over.
 */
int vr_select(struct vr_table *table, const struct vr_roles *roles, const struct vr_strings *lists,
              struct vr_picks *picks, struct vr_scope *scope);

/* The column of a formula's values, which is added if it is not there yet; VR_NONE on failure. */
size_t vr_derive(struct vr_table *table, const char *formula, struct vr_scope *scope);

/* The formula of a derived column, or the name of any other. */
const char *vr_derived_title(const char *name, struct vr_scope *scope);

/* Add a column of the values of a parsed formula, whose inputs are columns of `table`. */
int vr_derive_as(struct vr_table *table, const char *name, const struct vr_formula *formula,
                 struct vr_scope *scope);

#endif
