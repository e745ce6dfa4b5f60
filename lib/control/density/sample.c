#include "control/density/sample.h"

/* Each stretch of distinct rows gives some that are evenly spaced, and its lowest. */
enum { MOST_ROWS = 4000, EVEN = 3, BLOCK = 1000 };
enum { INNER_FOLDS = 5 };

struct sampling {
    struct vr_density_sample *sample;
    size_t spacing; /* a stretch is (EVEN + 1) times this long; 0 while rows are only counted */
    size_t distinct;
    size_t place, lowest; /* in the present stretch, and of its lowest row in the sample */
};

static bool has_moved(const struct vr_rows *rows, size_t dim, size_t row)
{
    for (size_t j = 0; j < dim; j++)
        if ((row == 0 && rows->before == 0) ||
            vr_input(rows, j)[row] != (vr_input(rows, j) - 1)[row])
            return true;
    return false;
}

static void offer(struct sampling *sampling, const struct vr_rows *rows, size_t row)
{
    struct vr_density_sample *sample = sampling->sample;
    size_t dim = sample->x.columns, spacing = sampling->spacing, at = sample->x.rows;
    size_t place = sampling->place++ % ((EVEN + 1) * spacing);
    bool even = place % spacing == 0 && place < EVEN * spacing;
    double lp = vr_input(rows, dim)[row];

    if (place == 0)
        sampling->lowest = VR_NONE;
    if (!even && sampling->lowest == VR_NONE)
        sampling->lowest = at;
    else if (!even && lp < sample->lp[sampling->lowest])
        at = sampling->lowest;
    else if (!even)
        return;
    for (size_t j = 0; j < dim; j++)
        vr_column(sample->x, j)[at] = vr_input(rows, j)[row];
    sample->lp[at] = lp;
    sample->shares[at] = even ? (double)((EVEN + 1) * spacing - 1) / EVEN : 1;
    sample->x.rows = vr_max(sample->x.rows, at + 1);
}

static int pass_over_rows(struct sampling *sampling, const struct vr_draws *draws,
                          struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_density_sample *sample = sampling->sample;
    size_t dim = draws->roles.state.count;
    struct vr_needs needs = {.before = 1};
    struct vr_rows rows;

    vr_need(&needs, draws->roles.state.at, dim, &local);
    vr_need(&needs, &draws->roles.lp, 1, &local);
    if (vr_check_memory(&local) != 0 || vr_rows_start(&rows, draws, &needs, BLOCK, &local) != 0)
        return -1;
    for (size_t k = 0; k < sample->folds; k++) {
        size_t end = draws->folds.bounds[vr_min((k + 1) * sample->span, draws->folds.cells)];

        sampling->place = 0;
        for (size_t first = draws->folds.bounds[k * sample->span]; first < end;
             first += rows.count) {
            if (vr_rows_load(&rows, first, end, &local) != 0)
                return -1;
            for (size_t r = 0; r < rows.count; r++) {
                if (!has_moved(&rows, dim, r))
                    continue;
                if (sampling->spacing > 0)
                    offer(sampling, &rows, r);
                else
                    sampling->distinct++;
            }
        }
        sample->firsts[k + 1] = sample->x.rows;
    }
    return 0;
}

int vr_density_sample(struct vr_density_sample *sample, const struct vr_draws *draws,
                      struct vr_scope *scope)
{
    size_t dim = draws->roles.state.count,
           span = vr_divide_up(draws->folds.cells, VR_DENSITY_FOLDS);
    size_t room = MOST_ROWS + (EVEN + 1) * (VR_DENSITY_FOLDS + 1);
    struct sampling sampling = {.sample = sample};

    *sample = (struct vr_density_sample){
        .x = vr_view(VR_NEW(scope, double, (room * dim)), 0, dim, room),
        .lp = VR_NEW(scope, double, room),
        .shares = VR_NEW(scope, double, room),
        .folds = vr_divide_up(draws->folds.cells, span),
        .span = span,
    };
    if (vr_check_memory(scope) != 0 || pass_over_rows(&sampling, draws, scope) != 0)
        return -1;
    sampling.spacing = vr_divide_up(sampling.distinct, MOST_ROWS);
    return pass_over_rows(&sampling, draws, scope);
}

static void copy_around(const double *from, size_t count, size_t first, size_t end, double *to)
{
    memcpy(to, from, first * sizeof *to);
    memcpy(to + first, from + end, (count - end) * sizeof *to);
}

int vr_density_sample_without(struct vr_density_sample *rest,
                              const struct vr_density_sample *sample, struct vr_fold_range left_out,
                              struct vr_scope *scope)
{
    size_t first = sample->firsts[left_out.first], end = sample->firsts[left_out.end];
    size_t all = sample->x.rows, rows = all - (end - first), dim = sample->x.columns;

    *rest = (struct vr_density_sample){
        .x = vr_dense(VR_NEW(scope, double, (rows * dim)), rows, dim),
        .lp = VR_NEW(scope, double, rows),
        .shares = VR_NEW(scope, double, rows),
        .folds = INNER_FOLDS,
    };
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t j = 0; j < dim; j++)
        copy_around(vr_column(sample->x, j), all, first, end, vr_column(rest->x, j));
    copy_around(sample->lp, all, first, end, rest->lp);
    copy_around(sample->shares, all, first, end, rest->shares);
    for (size_t k = 0; k <= rest->folds; k++)
        rest->firsts[k] = k * rows / rest->folds;
    return 0;
}
