#include "io/read/load.h"

#include "io/hdf5/file.h"
#include "io/read/attach.h"
#include "io/read/cautions.h"
#include "io/read/gradient_names.h"
#include "io/read/registry.h"
#include "io/read/side.h"
#include "io/table/arrange.h"
#include "io/table/weights.h"

static int read_file(const char *path, const struct vr_reader *reader, struct vr_loading *loading)
{
    VR_LOCAL(local, loading->scope);

    /* The reader of its chain will look for it. */
    if (vr_is_side_file(path) && vr_existing_file(path, &local) != NULL)
        return 0;

    struct vr_source *source = vr_source_open(path, &local);
    if (source == NULL)
        return -1;
    if (source->available == 0)
        return vr_fail(&local, "%s: it is empty; %s", source->name,
                       source->path == NULL ? "see why the stage before this one failed"
                                            : "give a file of draws");
    if (loading->input->group != NULL && !vr_starts_with(source->ahead, VR_HDF5_MAGIC))
        return vr_fail(&local, "%s: only HDF5 and NetCDF files have groups; leave out --group",
                       source->name);
    return (reader != NULL ? reader : vr_reader_detect(source, loading->input))
        ->read(source, loading);
}

static int check_columns(const struct vr_table *a, const struct vr_table *b, struct vr_scope *scope)
{
    for (size_t j = 0; j < a->width; j++)
        if (vr_table_find(b, vr_table_name(a, j)) == VR_NONE)
            return vr_fail(scope,
                           "%s: it lacks the column '%s' of %s; give chains of one model, or pass "
                           "each through vr-cat --select first",
                           vr_table_source(b), vr_table_name(a, j), vr_table_source(a));
    return 0;
}

static int append_chains(struct vr_table *joined, const struct vr_table *table)
{
    if (joined->chain_count > 0 && (check_columns(joined, table, joined->scope) != 0 ||
                                    check_columns(table, joined, joined->scope) != 0))
        return -1;
    for (size_t c = 0; c < table->chain_count; c++)
        if (vr_table_add_chain(joined, table->chains[c].rows, table->chains[c].origin) != 0)
            return -1;
    return vr_table_take(joined, table, 0, table->rows);
}

static bool holds_log_densities(const struct vr_table *table)
{
    return table != NULL && table->rows > 0 && table->chains[0].origin->unnamed &&
           vr_names_log_density(vr_table_source(table));
}

/* Files such as log_prob.npy belong to the other files, one each and in order. */
static int attach_log_densities(struct vr_loading *loading)
{
    struct vr_table **tables = loading->tables;
    size_t count = 0;

    for (size_t i = 0; i < loading->count; i++)
        count += holds_log_densities(tables[i]);
    for (size_t i = 0, owner = 0; 2 * count == loading->count && i < loading->count; i++) {
        if (!holds_log_densities(tables[i]))
            continue;
        while (owner < loading->count && (tables[owner] == NULL || tables[owner]->rows == 0 ||
                                          holds_log_densities(tables[owner])))
            owner++;
        if (owner == loading->count)
            break;
        if (vr_attach_log_density(tables[owner++], tables[i]) != 0)
            return -1;
        tables[i] = NULL;
    }
    return 0;
}

static bool has_draws(const struct vr_table *table)
{
    return table != NULL && table->rows > 0 && table->width > 0;
}

/* Iteration numbers have done their work by now, and need not keep files from being joined. */
static int drop_odd_counters(struct vr_loading *loading)
{
    struct vr_table **tables = loading->tables;
    bool everywhere = true;

    for (size_t i = 0; i < loading->count; i++)
        everywhere &= !has_draws(tables[i]) || vr_table_find(tables[i], ".iteration") != VR_NONE;
    for (size_t i = 0; i < loading->count && !everywhere; i++) {
        size_t column = has_draws(tables[i]) ? vr_table_find(tables[i], ".iteration") : VR_NONE;

        if (column != VR_NONE &&
            (tables[i] = vr_without_column(tables[i], column, loading->scope)) == NULL)
            return -1;
    }
    return 0;
}

static struct vr_table *join(struct vr_loading *loading)
{
    struct vr_table *joined = NULL;

    if (drop_odd_counters(loading) != 0)
        return NULL;
    for (size_t i = 0; i < loading->count; i++) {
        const struct vr_table *table = loading->tables[i];

        if (!has_draws(table))
            continue;
        if (joined == NULL)
            joined = vr_table_with_columns_of(table, loading->scope);
        if (joined == NULL || vr_check_divergences(table) != 0 || append_chains(joined, table) != 0)
            return NULL;
    }
    if (joined == NULL)
        vr_fail(loading->scope, "%s: there are no draws; give a file with rows of numbers",
                vr_equal(loading->input->paths[0], "-") ? "standard input"
                                                        : loading->input->paths[0]);
    return joined;
}

struct vr_table *vr_read_chains(const struct vr_input *input, struct vr_spool *spool,
                                struct vr_scope *scope)
{
    struct vr_loading loading = {.input = input, .spool = spool, .scope = scope};
    const struct vr_reader *reader = NULL;

    if (input->format != NULL) {
        reader = vr_reader_find(input->format, scope);
        if (reader == NULL)
            return NULL;
    }
    for (size_t i = 0; i < input->path_count; i++)
        if (spool == NULL || read_file(input->paths[i], reader, &loading) != 0)
            return NULL;
    if (vr_readers_finish(reader, &loading) != 0)
        return NULL;

    struct vr_table *table =
        vr_check_memory(scope) == 0 && attach_log_densities(&loading) == 0 ? join(&loading) : NULL;
    if (table == NULL || vr_check_copies(table) != 0 || vr_find_written_gradients(table) != 0)
        return NULL;
    if (input->walkers > 1)
        table = vr_deal_rows(table, input->walkers, scope);
    return table != NULL ? vr_settle_weights(table, input->weights, scope) : NULL;
}
