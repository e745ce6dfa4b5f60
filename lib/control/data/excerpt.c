#include "control/data/excerpt.h"

enum { MOST_RUNS = 16, LONGEST_RUN = 256, MOST_VALUES = 1000000 };

int vr_excerpt_read(struct vr_excerpt *excerpt, const struct vr_table *table,
                    struct vr_columns columns, struct vr_scope *scope)
{
    size_t affordable = vr_max(1, MOST_VALUES / LONGEST_RUN / vr_max(1, columns.count));
    size_t runs = vr_divide_up(table->rows, LONGEST_RUN), run = table->rows / vr_max(1, runs);

    runs = vr_min(runs, vr_min(MOST_RUNS, affordable));

    size_t rows = runs * run;
    *excerpt = (struct vr_excerpt){
        .values = vr_dense(VR_NEW(scope, double, (rows * columns.count)), rows, columns.count),
        .run = run,
        .follows = VR_NEW(scope, bool, rows),
    };
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t k = 0; k < runs; k++) {
        size_t first = k * table->rows / runs;
        struct vr_block block = {
            .values = excerpt->values.values + k * run, .rows = run, .stride = rows};

        if (vr_table_read_block(table, columns.at, columns.count, first, &block, scope) != 0)
            return -1;
        for (size_t r = 1; r < run; r++)
            excerpt->follows[k * run + r] =
                table->chains[vr_table_chain_at(table, first + r)].first != first + r;
    }
    return 0;
}
