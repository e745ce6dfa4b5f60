#include "io/read/attach.h"

#include <string.h>

#include "io/table/arrange.h"

static bool same_lengths(const struct vr_table *a, const struct vr_table *b)
{
    for (size_t c = 0; a->chain_count == b->chain_count && c < a->chain_count; c++)
        if (a->chains[c].rows != b->chains[c].rows)
            return false;
    return a->chain_count == b->chain_count;
}

static bool all_stored(const struct vr_table *chains, enum vr_row_order order)
{
    for (size_t c = 0; c < chains->chain_count; c++)
        if (chains->chains[c].origin->order != order)
            return false;
    return true;
}

const struct vr_table *vr_align_rows(const struct vr_table *companion,
                                     const struct vr_table *chains, struct vr_scope *scope)
{
    bool flat = companion->chain_count == 1;
    bool one_file = chains->chains[0].origin == chains->chains[chains->chain_count - 1].origin;

    if (companion->rows != chains->rows)
        vr_fail(scope,
                "%s: it has %zu rows for the %zu draws of %s; save both from one run, with the "
                "same burn-in and thinning",
                vr_table_source(companion), companion->rows, chains->rows, vr_table_source(chains));
    else if (same_lengths(companion, chains) || (flat && all_stored(chains, VR_STACKED)))
        return companion;
    else if (flat && one_file && all_stored(chains, VR_TAKING_TURNS))
        return vr_deal_rows(companion, chains->chain_count, scope);
    else
        vr_fail(scope,
                "%s: its rows are not divided into chains as those of %s are; give it the same "
                "shape, or the same chain column",
                vr_table_source(companion), vr_table_source(chains));
    return NULL;
}

bool vr_names_log_density(const char *path)
{
    static const char *const words[] = {"log_prob", "logprob", "lnprob", "log_post", "logpost"};
    const char *slash = strrchr(path, '/');

    for (size_t i = 0; i < VR_LENGTH(words); i++)
        if (strcasestr(slash != NULL ? slash : path, words[i]) != NULL)
            return true;
    return false;
}

static bool is_rectangular(const struct vr_table *chains)
{
    for (size_t c = 1; c < chains->chain_count; c++)
        if (chains->chains[c].rows != chains->chains[0].rows)
            return false;
    return true;
}

static int attach_matrix(struct vr_table *chains, const struct vr_table *matrix)
{
    VR_LOCAL(local, chains->scope);
    size_t count = chains->chain_count, draws = chains->chains[0].rows;
    bool by_column = matrix->width == count && matrix->rows == draws;
    bool by_row = matrix->rows == count && matrix->width == draws;

    if (!is_rectangular(chains) || !(by_column || by_row))
        return vr_fail(&local,
                       "%s: it is %zu x %zu, and %s has %zu draws in %zu chain%s; give one log "
                       "density for each draw",
                       vr_table_source(matrix), matrix->rows, matrix->width,
                       vr_table_source(chains), chains->rows, count, count > 1 ? "s" : "");
    if (by_column && by_row)
        by_column = all_stored(chains, VR_TAKING_TURNS);

    double *values = VR_NEW(&local, double, chains->rows),
           *column = VR_NEW(&local, double, matrix->rows);
    if (vr_check_memory(&local) != 0 || vr_table_add_column(chains, "lp__") != 0)
        return -1;
    for (size_t j = 0; j < matrix->width; j++) {
        if (vr_table_read(matrix, j, 0, matrix->rows, column, &local) != 0)
            return -1;
        for (size_t r = 0; r < matrix->rows; r++)
            values[by_column ? j * draws + r : r * draws + j] = column[r];
    }
    return vr_table_fill(chains, chains->width - 1, values, chains->rows);
}

int vr_attach_log_density(struct vr_table *chains, const struct vr_table *companion)
{
    VR_LOCAL(local, chains->scope);
    size_t column = companion->width == 1 ? 0 : vr_table_find(companion, "lp__");

    if (column == VR_NONE)
        return attach_matrix(chains, companion);
    companion = vr_align_rows(companion, chains, &local);
    return companion == NULL ? -1 : vr_table_link(chains, "lp__", companion, column);
}
