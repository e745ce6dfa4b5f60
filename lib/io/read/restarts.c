#include "io/read/restarts.h"

#include "io/table/arrange.h"
#include "io/table/metadata.h"

/* A run of rows over which the counter rises. */
struct piece {
    size_t first, rows;
    bool resumes; /* it goes on from the piece before */
};

struct restarts {
    const struct vr_table *table;
    const double *counts;
    struct piece *pieces;
    size_t replaced;
};

static double last_count(const struct restarts *restarts, const struct vr_chain *chain)
{
    return restarts->counts[chain->first + chain->rows - 1];
}

/* As when a resumed run writes its header again, and then the next iteration. */
static bool counts_on(const struct restarts *restarts, const struct vr_chain *chain)
{
    const double *at = restarts->counts + chain->first;

    return chain[-1].rows > 1 && at[0] - at[-1] == at[-1] - at[-2];
}

/* Drop the rows that piece `index` replaces, which may lie in several earlier pieces. */
static void resume(struct restarts *restarts, size_t index)
{
    double from = restarts->counts[restarts->pieces[index].first];

    restarts->pieces[index].resumes = true;
    for (struct piece *piece = &restarts->pieces[index]; piece->resumes;) {
        for (piece--; piece->rows > 0 && restarts->counts[piece->first + piece->rows - 1] >= from;
             piece->rows--)
            restarts->replaced++;
        if (piece->rows > 0)
            break;
    }
}

static void find_resumptions(struct restarts *restarts, const struct vr_table *unsplit,
                             enum vr_chain_signs signs)
{
    const struct vr_table *table = restarts->table;
    double start = 0;
    bool warned = false;

    for (size_t c = 0; c < table->chain_count; c++) {
        const struct vr_chain *chain = &table->chains[c];
        double from = restarts->counts[chain->first];
        bool labelled =
            signs == VR_LABELLED_CHAINS &&
            unsplit->chains[vr_table_chain_at(unsplit, chain->first)].first == chain->first;
        bool part_way =
            c > 0 && !labelled && from > start && from <= last_count(restarts, chain - 1);

        restarts->pieces[c] = (struct piece){.first = chain->first, .rows = chain->rows};
        /* Chains that lost different burn-ins go back part of the way too, but end together. */
        if ((part_way && signs != VR_NO_SIGNS &&
             last_count(restarts, chain) != last_count(restarts, chain - 1)) ||
            (c > 0 && signs == VR_RUN_LOG && counts_on(restarts, chain))) {
            resume(restarts, c);
            continue;
        }
        if (part_way && !warned)
            vr_table_remark(table, "warning",
                            "%s: its iterations go back from %.0f to %.0f, which is taken to start "
                            "another chain; if the run was resumed there, remove the earlier rows "
                            "from %.0f on",
                            vr_table_source(table), last_count(restarts, chain - 1), from, from);
        warned |= part_way;
        start = from;
    }
}

static struct vr_table *join_pieces(const struct restarts *restarts, struct vr_scope *scope)
{
    const struct vr_table *table = restarts->table;
    struct vr_table *joined = vr_table_with_columns_of(table, scope);

    for (size_t c = 0, rows = 0; joined != NULL && c < table->chain_count; c++) {
        const struct piece *piece = &restarts->pieces[c];

        rows += piece->rows;
        if (vr_table_take(joined, table, piece->first, piece->rows) != 0)
            return NULL;
        if (c + 1 < table->chain_count && piece[1].resumes)
            continue;
        if (vr_table_add_chain(joined, rows, table->chains[c].origin) != 0)
            return NULL;
        rows = 0;
    }
    return joined;
}

/* Some samplers count their warm-up up to 0. */
static void warn_of_negatives(const struct restarts *restarts)
{
    const struct vr_table *table = restarts->table;
    size_t rows = 0;

    while (rows < table->chains[0].rows && restarts->counts[rows] < 0)
        rows++;
    if (rows > 0 && rows < table->chains[0].rows)
        vr_table_remark(table, "warning",
                        "%s: its first %zu iterations are negative, and may be warm-up; drop them "
                        "with vr-cat --burn %zu",
                        vr_table_source(table), rows, rows);
}

struct vr_table *vr_follow_restarts(const struct vr_table *table, size_t column,
                                    enum vr_chain_signs signs, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct restarts restarts = {.table = vr_split_at_restarts(table, column, &local)};

    if (restarts.table == NULL)
        return NULL;
    restarts.counts = vr_table_load(restarts.table, column, &local);
    restarts.pieces = VR_NEW(&local, struct piece, restarts.table->chain_count);
    if (restarts.counts == NULL || restarts.pieces == NULL)
        return NULL;
    find_resumptions(&restarts, table, signs);
    warn_of_negatives(&restarts);

    struct vr_table *joined = join_pieces(&restarts, scope);
    if (joined != NULL && restarts.replaced > 0)
        vr_table_remark(joined, "note",
                        "%s: the run was resumed, so %zu row%s that it wrote again %s left out",
                        vr_table_source(table), restarts.replaced, restarts.replaced > 1 ? "s" : "",
                        restarts.replaced > 1 ? "are" : "is");
    if (joined != NULL && joined->chain_count > table->chain_count)
        vr_table_remark(joined, "note",
                        "%s: its iterations start again, so it is read as %zu chains",
                        vr_table_source(table), joined->chain_count);
    return joined;
}
