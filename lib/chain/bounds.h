/* The ranges that columns are confined to: the LIST of vr-cat --bounds and of "# bounds:". */
#ifndef VR_CHAIN_BOUNDS_H
#define VR_CHAIN_BOUNDS_H

#include <math.h>

#include "io/table/roles.h"

#define VR_NO_BOUNDS "none"

/* An open side is infinite. */
struct vr_bound {
    double lower, upper;
};

#define VR_UNBOUNDED ((struct vr_bound){-INFINITY, INFINITY})

static inline bool vr_is_bounded(struct vr_bound bound)
{
    return isfinite(bound.lower) || isfinite(bound.upper);
}

/*
 * A bound for each column, from items NAME:LOW:HIGH in which NAME may be a pattern. Where two items
 * name a column, the later holds. An item that names none fails if it was `typed`; in a # line it
 * is of a column that has been dropped since.
 */
struct vr_bound *vr_bounds_parse(const struct vr_table *table, const struct vr_roles *roles,
                                 const char *list, bool typed, struct vr_scope *scope);

/* Add the item for one name to a LIST, unless it is unbounded. */
void vr_bounds_add(struct vr_text *list, const char *name, struct vr_bound bound);

/* Write "# bounds:" from a typed LIST. Fails at a draw that lies outside. */
int vr_declare_bounds(const struct vr_table *table, const char *list, struct vr_scope *scope);

#endif
