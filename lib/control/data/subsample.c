#include "control/data/subsample.h"

enum { USUAL_ROWS = 4000, ROWS_A_COORDINATE = 4, RUN_ROWS = 50 };

/* Fill `to` with runs of rows that are spread evenly over the `span` from `first`. */
static int read_runs(const struct vr_table *table, const struct vr_columns *columns, size_t first,
                     size_t span, struct vr_matrix to, struct vr_scope *scope)
{
    size_t run = to.rows < span ? RUN_ROWS : span;

    for (size_t done = 0; done < to.rows; done += run) {
        struct vr_block block = {
            .values = to.values + done, .rows = vr_min(run, to.rows - done), .stride = to.stride};

        if (vr_table_read_block(table, columns->at, columns->count, first + done * span / to.rows,
                                &block, scope) != 0)
            return -1;
    }
    return 0;
}

int vr_subsample_take(struct vr_subsample *sample, const struct vr_draws *draws,
                      const struct vr_needs *needs, struct vr_scope *scope)
{
    const struct vr_folds *folds = &draws->folds;
    size_t all = draws->table->rows;
    size_t rows = vr_min(all, vr_max(USUAL_ROWS, ROWS_A_COORDINATE * draws->roles.state.count));

    *sample = (struct vr_subsample){
        .values = vr_new_matrix(rows, needs->columns.count, scope),
        .cells = folds->cells,
        .bounds = VR_NEW(scope, size_t, folds->cells + 1),
        .distinct = (double)rows * (double)draws->moves / (double)all,
    };
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t k = 0; k < folds->cells; k++) {
        sample->bounds[k + 1] = folds->bounds[k + 1] * rows / all;
        if (read_runs(draws->table, &needs->columns, folds->bounds[k],
                      folds->bounds[k + 1] - folds->bounds[k],
                      vr_rows_of(sample->values, sample->bounds[k], sample->bounds[k + 1]),
                      scope) != 0)
            return -1;
    }
    return 0;
}
