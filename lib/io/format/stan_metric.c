#include "io/format/stan_metric.h"

#include <math.h>

#include "base/number.h"

/* The text of a mark, if it is a comment that no row parts from mark `first`; or NULL. */
static const char *comment_at(const struct vr_grid *grid, size_t first, size_t mark)
{
    return mark < grid->mark_count &&
                   grid->marks[mark].rows_before == grid->marks[first].rows_before
               ? grid->marks[mark].text
               : NULL;
}

static struct vr_strings cells_of(const char *comment, struct vr_scope *scope)
{
    struct vr_strings cells = {.scope = scope};

    vr_strings_split(&cells, comment != NULL ? comment : "", ", \t\r");
    return cells;
}

int vr_read_stan_metric(const struct vr_grid *grid, size_t first, struct vr_origin *origin,
                        struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t title = first;
    const char *comment;

    while ((comment = comment_at(grid, first, title)) != NULL &&
           strcasestr(comment, "elements of inverse") == NULL)
        title++;
    if (comment == NULL)
        return 0;

    bool dense = !vr_starts_with(comment, "Diagonal");
    struct vr_strings cells = cells_of(comment_at(grid, first, title + 1), &local);
    size_t size = cells.count;
    double *metric = VR_NEW(scope, double, size + 1);
    for (size_t k = 0; metric != NULL && k < size; k++) {
        VR_LOCAL(row, scope);

        if (dense)
            cells = cells_of(comment_at(grid, first, title + 1 + k), &row);
        if (cells.count != size || !vr_parse_double(cells.items[k], &metric[k]) ||
            !(metric[k] > 0 && isfinite(metric[k])))
            return vr_check_memory(scope);
    }
    origin->metric = metric;
    origin->metric_size = metric != NULL ? size : 0;
    return vr_check_memory(scope);
}
