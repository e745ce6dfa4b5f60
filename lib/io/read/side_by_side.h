/* Chains that lie side by side, as R writes an array or a list of them. */
#ifndef VR_IO_READ_SIDE_BY_SIDE_H
#define VR_IO_READ_SIDE_BY_SIDE_H

#include "io/table/table.h"

/*
 * If the names are such as chain1.mu and chain2.mu, the table with each chain's rows in turn.
 * Names that could also be those of variables only earn a warning, unless `confirmed`.
 */
struct vr_table *vr_stack_chains(struct vr_table *table, bool confirmed, struct vr_scope *scope);

#endif
