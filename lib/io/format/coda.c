/*
 * CODA, from JAGS and BUGS: an index of "name first last" line numbers, and for each chain a file
 * of "iteration value" lines. Those look like any table, so they are read as one and claimed here.
 */
#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "io/format/coda_index.h"
#include "io/read/labels.h"
#include "io/read/side.h"
#include "io/table/own_names.h"

extern const struct vr_reader vr_reader_table;

enum { MOST_CELLS_PER_VALUE = 1000 };

static int read_coda(struct vr_source *source, struct vr_loading *loading)
{
    if (!vr_is_coda_index(source, loading->input))
        return vr_reader_table.read(source, loading);
    if (VR_RESERVE(loading->scope, loading->indexes, loading->index_count + 1) != 0)
        return -1;
    return vr_read_side_source(source, &loading->indexes[loading->index_count++], loading->scope);
}

/* `path` with `new` for the last `old` in its base name and any digits after it; or NULL. */
static const char *renamed(const char *path, const char *old, const char *new,
                           struct vr_scope *scope)
{
    const char *last = NULL;

    for (const char *at = vr_base_name(path); (at = strstr(at, old)) != NULL; at++)
        last = at;
    if (last == NULL)
        return NULL;

    const char *rest = last + strlen(old);
    return vr_format(scope, "%.*s%s%s", (int)(last - path), path, new,
                     rest + strspn(rest, "0123456789"));
}

/* How JAGS, OpenBUGS, R2WinBUGS and classic BUGS name a chain and its index. */
static const char *const namings[][2] = {
    {"chain", "index"},
    {"Chain", "Index"},
    {"coda", "codaIndex"},
    {".out", ".ind"},
};

/* JAGS numbers 0 the chain and the index of what it computes from all chains, such as pD. */
static bool is_pooled(const char *path)
{
    return strstr(vr_base_name(path), "chain0.txt") != NULL ||
           strstr(vr_base_name(path), "index0.txt") != NULL;
}

static const char *pooled_partner(const char *path, const char *old, const char *new,
                                  struct vr_scope *scope)
{
    path = is_pooled(path) ? renamed(path, old, new, scope) : NULL;
    return path != NULL ? vr_existing_file(path, scope) : NULL;
}

static const char *index_beside(const char *chain, struct vr_scope *scope)
{
    const char *pooled = pooled_partner(chain, "chain", "index0", scope);

    if (pooled != NULL)
        return pooled;
    for (size_t i = 0; i < VR_LENGTH(namings); i++) {
        const char *path = renamed(chain, namings[i][0], namings[i][1], scope);

        if (path != NULL && vr_ends_with(path, ".gz"))
            path = vr_trimmed(scope, path, strlen(path) - strlen(".gz"));
        if (path != NULL && (path = vr_existing_file(path, scope)) != NULL)
            return path;
    }
    return NULL;
}

static int read_chain(const char *path, struct vr_loading *loading)
{
    VR_LOCAL(local, loading->scope);
    struct vr_source *source = vr_source_open(path, &local);

    return source == NULL ? -1 : vr_reader_table.read(source, loading);
}

/* Read chain 1, 2, ... for as long as they exist, or else the one chain that has no number. */
static int read_chains_beside(const char *index, struct vr_loading *loading)
{
    const char *pooled = pooled_partner(index, "index", "chain0", loading->scope);

    if (pooled != NULL)
        return read_chain(pooled, loading);
    for (size_t i = 0; i < VR_LENGTH(namings); i++)
        for (size_t number = 1;; number++) {
            VR_LOCAL(local, loading->scope);
            const char *path =
                renamed(index, namings[i][1], vr_format(&local, "%s%zu", namings[i][0], number),
                        loading->scope);

            if (path != NULL && (path = vr_existing_file(path, loading->scope)) == NULL &&
                number == 1)
                path = vr_existing_file(
                    renamed(index, namings[i][1], namings[i][0], loading->scope), loading->scope);
            if (path == NULL && number > 1)
                return 0;
            if (path == NULL)
                break;
            if (read_chain(path, loading) != 0)
                return -1;
        }
    return vr_fail(loading->scope, "%s: this is a CODA index; give its chain files too", index);
}

static int compare_doubles(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;

    return (a > b) - (a < b);
}

static int check_layout(const struct vr_table *lines, const double *iterations,
                        const struct vr_coda_index *index)
{
    size_t promised = index->entries[index->count - 1].end;

    if (lines->rows != promised)
        return vr_fail(lines->scope,
                       "%s: it has %zu lines, and the index %s promises %zu; give the whole chain, "
                       "and its own index",
                       vr_table_source(lines), lines->rows, index->name, promised);
    for (const struct vr_coda_entry *entry = index->entries; entry < index->entries + index->count;
         entry++)
        for (size_t r = entry->first; r < entry->end; r++)
            if (!isfinite(iterations[r]) ||
                (r > entry->first && iterations[r] <= iterations[r - 1]))
                return vr_fail(lines->scope,
                               "%s:%zu: the iterations of '%s' do not rise, so %s is not its "
                               "index; give its own",
                               vr_table_source(lines), r + 1, entry->name, index->name);
    return 0;
}

/* Every iteration at which some variable was monitored, in order. */
static double *all_iterations(const double *iterations, const struct vr_coda_index *index,
                              size_t *count, struct vr_scope *scope)
{
    double *all = VR_NEW(scope, double, index->entries[index->count - 1].end);
    size_t filled = 0, previous = 0;

    if (all == NULL)
        return NULL;
    for (const struct vr_coda_entry *entry = index->entries; entry < index->entries + index->count;
         entry++) {
        size_t length = entry->end - entry->first;

        if (length != previous ||
            memcmp(all + filled - length, iterations + entry->first, length * sizeof *all) != 0) {
            memcpy(all + filled, iterations + entry->first, length * sizeof *all);
            filled += previous = length;
        }
    }
    qsort(all, filled, sizeof *all, compare_doubles);
    *count = 0;
    for (size_t i = 0; i < filled; i++)
        if (i == 0 || all[i] != all[i - 1])
            all[(*count)++] = all[i];
    return all;
}

/* A row for each iteration. A variable that was not monitored at one has a missing value there. */
static struct vr_table *align(const struct vr_table *lines, const struct vr_coda_index *index,
                              struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const double *iterations = vr_table_load(lines, 0, &local),
                 *values = vr_table_load(lines, 1, &local);
    struct vr_origin *origin = vr_origin_new(vr_table_source(lines), scope);
    struct vr_table *table = vr_table_new(lines->spool, scope);

    if (iterations == NULL || values == NULL || table == NULL ||
        check_layout(lines, iterations, index) != 0)
        return NULL;

    const double *all = all_iterations(iterations, index, &table->rows, &local);
    double *column = VR_NEW(&local, double, table->rows);
    if (all == NULL || column == NULL || vr_table_add_chain(table, table->rows, origin) != 0)
        return NULL;
    if (table->rows * index->count > MOST_CELLS_PER_VALUE * lines->rows) {
        vr_fail(scope, "%s: its variables share hardly any iterations; monitor them together",
                origin->name);
        return NULL;
    }
    for (const struct vr_coda_entry *entry = index->entries; entry < index->entries + index->count;
         entry++) {
        for (size_t r = 0, line = entry->first; r < table->rows; r++)
            column[r] =
                line < entry->end && iterations[line] == all[r] ? values[line++] : vr_missing();
        if (vr_table_add_column(table, entry->name) != 0 ||
            vr_table_fill(table, table->width - 1, column, table->rows) != 0) {
            vr_blame(scope, index->name);
            return NULL;
        }
    }
    vr_meta_set(&origin->meta, "sampler", "coda");
    vr_declare_all_variables(table);
    if (vr_table_add_column(table, ".iteration") != 0 ||
        vr_table_fill(table, table->width - 1, all, table->rows) != 0 ||
        vr_find_thinning(table, table->width - 1) != 0)
        return NULL;
    return table;
}

/* Whether the first column climbs in even steps, and starts again for a further variable. */
static bool runs_through_variables(const struct vr_table *lines)
{
    VR_LOCAL(local, lines->scope);
    const double *iterations = vr_table_load(lines, 0, &local);
    size_t even = 0, restarts = 0;

    for (size_t r = 2; iterations != NULL && r < lines->rows; r++) {
        double step = iterations[r] - iterations[r - 1];

        even += step >= 1 && step == iterations[r - 1] - iterations[r - 2];
        restarts += step < 0;
    }
    return restarts > 0 && 4 * even >= 3 * lines->rows;
}

static int claim(struct vr_table **table, struct vr_loading *loading)
{
    struct vr_scope *scope = loading->scope;
    const char *name = vr_table_source(*table);
    struct vr_side_file file;
    struct vr_coda_index index;

    if (loading->index_count == 1 && !is_pooled(loading->indexes[0].name))
        file = loading->indexes[0];
    else if (vr_read_side_file(index_beside(name, scope), &file, scope) != 0)
        return -1;
    if (file.name == NULL && loading->input->format == NULL && !runs_through_variables(*table))
        return 0;
    if (file.name == NULL)
        return vr_fail(scope,
                       "%s: this looks like a CODA chain; give its one index file too, or read it "
                       "with vr-cat --from table",
                       name);
    if (vr_parse_coda_index(&file, &index, scope) != 0)
        return -1;

    /* If the last line was left out, so is its iteration. */
    struct vr_coda_entry *last = &index.entries[index.count - 1];
    const char *note = vr_meta_get(&(*table)->chains[0].origin->meta, "note");
    bool cut = note != NULL && vr_ends_with(note, VR_CUT_ROW) && last->end == (*table)->rows + 1 &&
               last->end > last->first + 1;
    last->end -= cut;

    const struct vr_table *whole = align(*table, &index, scope);
    if (whole == NULL || (*table = vr_table_with_columns_of(whole, scope)) == NULL)
        return -1;

    size_t rows = whole->rows - (cut && index.count > 1 && whole->rows > 1);
    if (vr_table_take(*table, whole, 0, rows) != 0 ||
        vr_table_add_chain(*table, rows, whole->chains[0].origin) != 0)
        return -1;
    if (cut)
        vr_table_add_meta(*table, "note", note);
    return 0;
}

/* It has other variables than the chains proper, and so cannot join them. */
static void leave_out_pooled(struct vr_loading *loading)
{
    const struct vr_table *proper = NULL;

    for (size_t i = 0; i < loading->count; i++)
        if (loading->tables[i] != NULL && loading->tables[i]->rows > 0 &&
            !is_pooled(vr_table_source(loading->tables[i])))
            proper = loading->tables[i];
    for (size_t i = 0; proper != NULL && i < loading->count; i++) {
        const char *name = loading->tables[i] != NULL ? vr_table_source(loading->tables[i]) : "";

        if (pooled_partner(name, "chain", "index0", loading->scope) == NULL)
            continue;
        vr_note(
            loading->scope,
            "%s is left out: it holds what JAGS pooled over the chains; give it alone to see that",
            name);
        loading->tables[i] = NULL;
    }
}

static int claim_chains(struct vr_loading *loading)
{
    if (loading->count == 0)
        for (size_t i = 0; i < loading->index_count; i++)
            if (read_chains_beside(loading->indexes[i].name, loading) != 0)
                return -1;
    leave_out_pooled(loading);
    for (size_t i = 0; i < loading->count; i++) {
        const struct vr_table *table = loading->tables[i];

        if (table == NULL || table->rows == 0)
            continue;
        if (table->width == 2 && table->chain_count == 1 && table->chains[0].origin->unnamed) {
            if (claim(&loading->tables[i], loading) != 0)
                return -1;
        } else if (loading->index_count > 0 || loading->input->format != NULL) {
            return vr_fail(loading->scope,
                           "%s: a CODA chain has an iteration and a value in each line, and no "
                           "header; give the index with its own chains only",
                           vr_table_source(table));
        }
    }
    return 0;
}

const struct vr_reader vr_reader_coda = {
    .name = "coda",
    .detect = vr_is_coda_index,
    .read = read_coda,
    .finish = claim_chains,
};
