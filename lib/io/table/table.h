/*
 * Named columns of doubles, divided into chains. The values lie in a spool and never change, so
 * tables share them freely: picking columns, cutting rows and joining tables copy nothing.
 */
#ifndef VR_IO_TABLE_TABLE_H
#define VR_IO_TABLE_TABLE_H

#include "base/meta.h"
#include "base/names.h"
#include "io/table/spool.h"

enum { VR_MOST_COLUMNS = 1000000 };

/* Rows in memory, a column after a column: row r of column c is values[c * stride + r]. */
struct vr_block {
    double *values;
    size_t rows, stride;
};

/* How the rows of several chains lay in their file. */
enum vr_row_order { VR_STACKED, VR_TAKING_TURNS, VR_SHUFFLED };

/* Where some chains came from, and what their # lines said. */
struct vr_origin {
    const char *name;
    struct vr_meta meta;
    struct vr_meta fit; /* the coefficients that came with them, if any */
    enum vr_row_order order;
    bool unnamed;           /* the file gave its columns no names */
    bool variables_assumed; /* its format, not the user, said that no column is a gradient */
    /* The diagonal of the sampler's adapted inverse metric, if the file gives it. */
    double *metric;
    size_t metric_size;
};

/* The rows of a chain are consecutive and in the order in which they were drawn. */
struct vr_chain {
    size_t first, rows;
    struct vr_origin *origin;
};

struct vr_table {
    struct vr_scope *scope;
    struct vr_spool *spool;
    struct vr_names names;
    struct vr_column *columns;
    size_t width, rows;
    struct vr_chain *chains;
    size_t chain_count;
    bool binary; /* it was read from a binary stream */
};

struct vr_origin *vr_origin_new(const char *name, struct vr_scope *scope);

/* A table with no columns, rows or chains. */
struct vr_table *vr_table_new(struct vr_spool *spool, struct vr_scope *scope);
/* A table with the rows and chains of `like`, for columns to be added to. */
struct vr_table *vr_table_with_rows_of(const struct vr_table *like, struct vr_scope *scope);
/* A table with the columns of `like`, for rows to be added to. */
struct vr_table *vr_table_with_columns_of(const struct vr_table *like, struct vr_scope *scope);
/* A table with the same contents, to which columns can be added. */
struct vr_table *vr_table_copy(const struct vr_table *table, struct vr_scope *scope);
/* A table of some consecutive chains of another. */
struct vr_table *vr_table_of_chains(const struct vr_table *table, size_t first, size_t count,
                                    struct vr_scope *scope);

static inline const char *vr_table_name(const struct vr_table *table, size_t column)
{
    return table->names.list.items[column];
}

static inline size_t vr_table_find(const struct vr_table *table, const char *name)
{
    return vr_names_find(&table->names, name);
}

/* Like vr_table_find(), but VR_NONE is a failure that suggests the nearest name. */
size_t vr_table_require(const struct vr_table *table, const char *name, struct vr_scope *scope);

/* The name of the first file, for messages about the whole table. */
const char *vr_table_source(const struct vr_table *table);
/* "file: chain 2, row 17", for messages. */
const char *vr_table_place(const struct vr_table *table, size_t row, struct vr_scope *scope);
size_t vr_table_chain_at(const struct vr_table *table, size_t row);

/* Add an empty last column. The name is borrowed; one that is already there is a failure. */
int vr_table_add_column(struct vr_table *table, const char *name);
/* Add values to the end of one column. */
int vr_table_fill(struct vr_table *table, size_t column, const double *values, size_t count);
/* Add a last column that shares the values of a column of `from`. */
int vr_table_link(struct vr_table *table, const char *name, const struct vr_table *from,
                  size_t column);
/* Add a last column of `scale` times a column of `from`. */
int vr_table_link_scaled(struct vr_table *table, const char *name, const struct vr_table *from,
                         size_t column, double scale);

/* Add rows to every column: new ones, or those that `from` has under the same names. */
int vr_table_append(struct vr_table *table, const struct vr_block *block);
int vr_table_take(struct vr_table *table, const struct vr_table *from, size_t first, size_t rows);
/* Make a chain of the next `rows` rows that are in none yet. No rows make no chain. */
int vr_table_add_chain(struct vr_table *table, size_t rows, struct vr_origin *origin);

/* A table without chains whose row i is row order[i] of `from`. Holds two columns in memory. */
struct vr_table *vr_table_gather(const struct vr_table *from, const size_t *order, size_t rows,
                                 struct vr_scope *scope);

/* Reading is safe from several threads at once. */
int vr_table_read(const struct vr_table *table, size_t column, size_t first, size_t rows,
                  double *values, struct vr_scope *scope);
/* Fill block->rows rows of `count` columns; with NULL for `columns`, the first `count`. */
int vr_table_read_block(const struct vr_table *table, const size_t *columns, size_t count,
                        size_t first, const struct vr_block *block, struct vr_scope *scope);
double *vr_table_load(const struct vr_table *table, size_t column, struct vr_scope *scope);

/* How many rows of this width to hold at a time. Not a power of two, which caches handle badly. */
size_t vr_block_rows(size_t width);

#endif
