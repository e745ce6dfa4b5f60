/* A file format is a reader in a file of its own, and a line in the list in registry.c. */
#ifndef VR_IO_READ_READER_H
#define VR_IO_READ_READER_H

#include "io/read/input.h"
#include "io/table/metadata.h"
#include "io/text/grid.h"

/* A file that describes others. */
struct vr_side_file {
    const char *name;
    struct vr_strings lines;
};

/* One call of vr_read_chains(). */
struct vr_loading {
    const struct vr_input *input;
    struct vr_spool *spool;
    struct vr_scope *scope;   /* for what outlives a file; a source's scope ends with it */
    struct vr_table **tables; /* with chains; they are joined in this order, passing over NULLs */
    size_t count;
    struct vr_side_file *indexes; /* which say where each variable lies in other files */
    size_t index_count;
};

struct vr_reader {
    const char *name;
    /* Judge by source->ahead, without taking anything. */
    bool (*detect)(const struct vr_source *source, const struct vr_input *input);
    /* Add a table for the file, or none if it only describes others. */
    int (*read)(struct vr_source *source, struct vr_loading *loading);
    /* Optional: combine tables once every file has been read. */
    int (*finish)(struct vr_loading *loading);
};

/* Fails if `table` is NULL, so that a result can be handed straight on. */
int vr_loading_add(struct vr_loading *loading, struct vr_table *table);

#define VR_CUT_ROW "the last row has no line end and may be cut, so it is left out"

/* Read a whole grid, with a chain for each repeat of its header. Its table has a row at least. */
int vr_read_grid(struct vr_grid *grid, struct vr_source *source, struct vr_loading *loading);

/* The first line ahead that is not blank, a comment or in [brackets], with what follows it. */
const char *vr_first_record(const struct vr_source *source);

/* Whether every value of a column is a whole number from 0 up: 1, 0, or -1 on failure. */
int vr_holds_counts(const struct vr_table *table, size_t column);

#endif
