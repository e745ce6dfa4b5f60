/* Putting the rows of a table into chains, and keeping some of them. */
#ifndef VR_IO_TABLE_ARRANGE_H
#define VR_IO_TABLE_ARRANGE_H

#include "io/table/table.h"

/*
 * Divide each chain of `table` by the values of a column, which is left out of the result. Rows
 * of different values may be interleaved; they keep their order.
 */
struct vr_table *vr_split_by_column(const struct vr_table *table, size_t column,
                                    struct vr_scope *scope);

/* Start a new chain wherever an iteration number fails to rise. */
struct vr_table *vr_split_at_restarts(const struct vr_table *table, size_t column,
                                      struct vr_scope *scope);

/* Divide each chain into `count` chains, among which its rows take turns. */
struct vr_table *vr_deal_rows(const struct vr_table *table, size_t count, struct vr_scope *scope);

/* Rows to drop from the start of each chain: a number, or a share of the chain. */
struct vr_burn {
    size_t rows;
    double share;
};

/* Drop the burn-in of each chain, then keep its first row and every `thin`-th after it. */
struct vr_table *vr_trim_chains(const struct vr_table *table, struct vr_burn burn, size_t thin,
                                struct vr_scope *scope);

/* Repeat each row as often as a column says, and leave that column out. */
struct vr_table *vr_expand_counts(const struct vr_table *table, size_t column,
                                  struct vr_scope *scope);

/* With VR_NONE for the column, a copy. */
struct vr_table *vr_without_column(const struct vr_table *table, size_t column,
                                   struct vr_scope *scope);

#endif
