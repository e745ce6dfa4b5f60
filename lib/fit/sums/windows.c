/*
 * The Gram matrix of zero-padded moving sums of B rows, over B, is Bartlett's estimate of the
 * spectral density at zero. The sums move a batch at a time, which on a short chain is a row.
 * The column of ones is summed with the rest, so that they can be centred afterwards.
 */
#include "fit/sums/windows.h"

#include "base/pipeline.h"

enum { AT_A_TIME = 200 };

struct windowing {
    const struct vr_sums *sums;
    bool held_out;
};

/* Add the windows that end at batches `from` to `to`, in a run of batches from `first` to `end`. */
static void add_windows(const struct vr_sums *sums, size_t span, const size_t run[2], size_t from,
                        size_t to, double *room, double *products)
{
    for (; from < to; from += AT_A_TIME) {
        struct vr_matrix windows =
            vr_view(room, vr_min(AT_A_TIME, to - from), sums->columns, AT_A_TIME);

        for (size_t j = 0; j < sums->columns; j++) {
            const double *batches = vr_column(sums->batches.sums, j);
            size_t start = from >= run[0] + span ? from - span : run[0],
                   stop = vr_min(from, run[1]);
            double sum = vr_sum(stop - start, batches + start), *column = vr_column(windows, j);

            for (size_t r = 0, b = from; r < windows.rows; r++, b++) {
                sum += (b < run[1] ? batches[b] : 0) - (b >= run[0] + span ? batches[b - span] : 0);
                column[r] = sum;
            }
        }
        vr_add_products(sums, 1 / (double)span, windows, products);
    }
}

/* Windows stop at the end of a chain, and of a fold that is held out. */
static void add_cell(const struct windowing *windowing, size_t cell, size_t span, enum vr_part part,
                     double *room)
{
    const struct vr_sums *sums = windowing->sums;
    const struct vr_batches *batches = &sums->batches;
    size_t first = batches->cell_first[cell], end = batches->cell_first[cell + 1];
    size_t least = windowing->held_out ? first : 0,
           most = windowing->held_out ? end : batches->sums.rows;

    for (size_t from = first, run[2]; from < end; from = run[1]) {
        for (run[0] = from; run[0] > least && batches->chain[run[0] - 1] == batches->chain[from];)
            run[0]--;
        for (run[1] = from; run[1] < most && batches->chain[run[1]] == batches->chain[from];)
            run[1]++;
        add_windows(sums, span, run, from, run[1] <= end ? run[1] + span - 1 : end, room,
                    sums->cells + cell * sums->size + sums->offsets[part]);
    }
}

static int window_cell(struct vr_task *task)
{
    VR_LOCAL(local, task->scope);
    const struct windowing *windowing = task->job;
    const struct vr_sums *sums = windowing->sums;
    size_t span = vr_min(vr_divide_up(sums->window, sums->batches.length), sums->batches.sums.rows);
    double *room = VR_NEW(&local, double, AT_A_TIME * sums->columns);

    if (room == NULL)
        return -1;
    if (sums->parts & VR_PART(VR_HALF_WINDOWS)) {
        span += span % 2;
        add_cell(windowing, task->index, span / 2, VR_HALF_WINDOWS, room);
    }
    add_cell(windowing, task->index, span, VR_WINDOWS, room);
    return 0;
}

int vr_sums_add_windows(struct vr_sums *sums, const struct vr_draws *draws, struct vr_scope *scope)
{
    static const struct vr_pipeline pipeline = {.work = window_cell};

    return vr_pipeline_run(&pipeline,
                           &(struct windowing){.sums = sums, .held_out = draws->folds.held_out},
                           sums->cell_count, scope);
}
