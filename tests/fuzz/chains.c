/* Any one file, through every reader. What is read must come back the same from a CSV stream. */
#include <math.h>

#include "fuzz.h"
#include "io/stream/writer.h"
#include "io/table/roles.h"

enum { MOST_COMPARED = 100000 };

static int compare(const struct vr_table *a, const struct vr_table *b, struct vr_scope *scope)
{
    require(b != NULL, scope->context->message);
    require(a->rows == b->rows && a->width == b->width && a->chain_count == b->chain_count,
            "a stream keeps its shape");
    for (size_t j = 0; j < a->width; j++) {
        const double *ours = vr_table_load(a, j, scope), *theirs = vr_table_load(b, j, scope);

        if (ours == NULL || theirs == NULL)
            return -1;
        for (size_t r = 0; r < a->rows; r++)
            require(ours[r] == theirs[r] || (isnan(ours[r]) && isnan(theirs[r])),
                    "a stream keeps its values");
    }
    return 0;
}

static int fuzz(const char *bytes, size_t size, struct vr_scope *scope)
{
    const struct vr_table *table = read_one(put_file("chain", bytes, size, scope), scope);
    struct vr_roles roles;

    if (table == NULL || vr_roles_find(table, &roles, scope) != 0)
        return -1;
    if (table->rows * table->width > MOST_COMPARED)
        return 0;

    struct vr_output *output = vr_output_open(put_file("stream", "", 0, scope), scope);
    if (output == NULL || vr_write_table(output, false, table, scope) != 0 ||
        vr_output_commit(output, scope) != 0)
        return -1;
    return compare(table, read_one("stream", scope), scope);
}
