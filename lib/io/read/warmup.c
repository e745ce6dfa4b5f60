#include "io/read/warmup.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "io/table/arrange.h"
#include "io/table/metadata.h"
#include "io/table/roles.h"

enum { SHORTEST_CHAIN = 10 };

/* In any case and punctuation: warmup, is_burn_in, warmup__, ('sample_stats', 'tune'). */
static bool means_warmup(const char *text)
{
    static const char *const prefixes[] = {"warmupsamplestats", "samplestats", "is", "in"};
    static const char *const words[] = {"warmup",   "burnin",     "burn",       "tune",
                                        "tuning",   "adapt",      "adapting",   "adaptation",
                                        "adaptive", "warmupflag", "burninflag", NULL};
    char letters[40] = "";
    size_t length = 0;

    for (; *text != '\0' && length + 1 < sizeof letters; text++)
        if (strchr("._- (),'", *text) == NULL)
            letters[length++] = (char)tolower((unsigned char)*text);
    for (size_t i = 0; i < VR_LENGTH(prefixes); i++)
        if (vr_starts_with(letters, prefixes[i]))
            return vr_among(letters + strlen(prefixes[i]), words);
    return vr_among(letters, words);
}

static bool is_warmup_level(const struct vr_grid *grid, size_t column, size_t level)
{
    const char *text = grid->levels[column]->list.items[level];

    return means_warmup(text) ||
           (means_warmup(vr_table_name(grid->table, column)) &&
            vr_among(text, (const char *[]){"yes", "Yes", "YES", "y", "Y", "T", NULL}));
}

bool vr_names_phases(const struct vr_grid *grid, size_t column)
{
    size_t count = grid->levels[column] != NULL ? grid->levels[column]->list.count : 0;

    for (size_t level = 0; level < count && count <= 4; level++)
        if (is_warmup_level(grid, column, level))
            return true;
    return false;
}

/* Turn the values of a column into 1 for warm-up and 0 for a draw. False if they cannot be marks.
 */
static bool make_marks(const struct vr_grid *grid, size_t column, double *values, size_t rows)
{
    bool any = false;

    for (size_t r = 0; r < rows; r++) {
        if (grid->levels[column] != NULL)
            values[r] = !isnan(values[r]) && is_warmup_level(grid, column, (size_t)values[r]);
        if (values[r] != 0 && values[r] != 1)
            return false;
        any |= values[r] == 1;
    }
    return any || grid->levels[column] != NULL;
}

/* A chain is a run of unmarked rows, since a warm-up that follows draws starts another. */
static struct vr_table *unmarked_runs(const struct vr_table *table, const double *marks,
                                      struct vr_scope *scope)
{
    struct vr_table *draws = vr_table_with_columns_of(table, scope);

    for (const struct vr_chain *chain = table->chains;
         draws != NULL && chain < table->chains + table->chain_count; chain++)
        for (size_t first = chain->first, last = first + chain->rows, end; first < last;
             first = end) {
            for (end = first; end < last && marks[end] == marks[first];)
                end++;
            if (marks[first] == 0 && (vr_table_take(draws, table, first, end - first) != 0 ||
                                      vr_table_add_chain(draws, end - first, chain->origin) != 0))
                return NULL;
        }
    return draws;
}

static struct vr_table *drop_marked(struct vr_table *table, size_t column, const double *marks,
                                    bool text, struct vr_scope *scope)
{
    const char *name = vr_table_name(table, column);
    size_t kept = 0, returns = 0;

    for (size_t r = 0; r < table->rows; r++) {
        kept += marks[r] == 0;
        returns += r > 0 && marks[r] > marks[r - 1];
    }
    if (kept == 0) {
        vr_fail(scope,
                "%s: '%s' marks every row as warm-up; let the sampler run on, or rename it if it "
                "is a variable",
                vr_table_source(table), name);
        return NULL;
    }
    if (marks[0] == 0 ? kept < table->rows
                      : returns >= table->chain_count && returns * SHORTEST_CHAIN > kept) {
        vr_table_remark(table, "warning",
                        "%s: '%s' seems to mark warm-up, but not at the start of each chain, so "
                        "every row is kept; if it does, remove those rows",
                        vr_table_source(table), name);
        return text ? vr_without_column(table, column, scope) : table;
    }
    if (kept < table->rows)
        vr_table_remark(table, "note", "%s: left out %zu rows that '%s' marks as warm-up",
                        vr_table_source(table), table->rows - kept, name);
    table = vr_without_column(table, column, scope);
    return table != NULL ? unmarked_runs(table, marks, scope) : NULL;
}

struct vr_table *vr_drop_marked_warmup(struct vr_table *table, const struct vr_grid *grid,
                                       struct vr_scope *scope)
{
    for (size_t j = 0; table != NULL && j < grid->table->width; j++) {
        VR_LOCAL(local, scope);
        const char *name = vr_table_name(grid->table, j);
        bool text = vr_names_phases(grid, j);
        size_t column = text || means_warmup(name) ? vr_table_find(table, name) : VR_NONE;

        if (column == VR_NONE)
            continue;

        double *marks = vr_table_load(table, column, &local);
        if (marks == NULL)
            return NULL;
        if (make_marks(grid, j, marks, table->rows))
            table = drop_marked(table, column, marks, text, scope);
    }
    return table;
}

/*
 * If the column keeps each whole value for many rows, and its first value always for as many, that
 * number; or else 0.
 */
static size_t first_stretch(const double *values, size_t rows, size_t *stretches)
{
    size_t length = 0;

    *stretches = 0;
    for (size_t first = 0, end; first < rows; first = end, ++*stretches) {
        for (end = first + 1; end < rows && values[end] == values[first];)
            end++;
        length = first == 0 ? end : length;
        if (end - first < SHORTEST_CHAIN || values[first] != floor(values[first]) ||
            (values[first] == values[0] && end - first != length))
            return 0;
    }
    return length;
}

int vr_check_stretches(const struct vr_grid *grid, const struct vr_table *draws)
{
    const struct vr_table *raw = grid->table;

    for (size_t j = 0; j < raw->width && draws->rows == raw->rows; j++) {
        VR_LOCAL(local, draws->scope);
        const char *name = vr_table_name(raw, j);
        double start[SHORTEST_CHAIN];
        size_t stretches, rows = vr_min(raw->rows, SHORTEST_CHAIN);

        if (vr_is_bookkeeping(name) || means_warmup(name) || vr_names_phases(grid, j) ||
            (grid->levels[j] == NULL && vr_table_find(draws, name) == VR_NONE))
            continue;
        if (vr_table_read(raw, j, 0, rows, start, &local) != 0)
            return -1;
        if (first_stretch(start, rows, &stretches) == 0)
            continue;

        const double *values = vr_table_load(raw, j, &local);
        if (values == NULL)
            return -1;
        rows = first_stretch(values, raw->rows, &stretches);
        if (draws->chains[0].origin->order != VR_STACKED)
            rows /= draws->chain_count;
        if (rows == 0 || stretches == 1 || rows == draws->chains[0].rows)
            continue;
        vr_table_remark(draws, "warning",
                        "%s: '%s' sets the first %zu rows apart; if they are warm-up, drop them "
                        "with vr-cat --burn %zu, and if they are a chain, name that column chain",
                        vr_table_source(draws), name, rows, rows);
        break;
    }
    return 0;
}

void vr_check_warmup_comments(const struct vr_grid *grid)
{
    static const char *const words[] = {"warmup",  "warm-up", "warm up",    "burnin",
                                        "burn-in", "burn in", "adaptation", "tuning"};
    const struct vr_chain *chain = &grid->table->chains[0];

    for (const struct vr_mark *mark = grid->marks;
         mark != NULL && mark < grid->marks + grid->mark_count; mark++)
        for (size_t i = 0; i < VR_LENGTH(words) && mark->text != NULL; i++)
            if (mark->rows_before > 0 && mark->rows_before < chain->rows &&
                strcasestr(mark->text, words[i]) != NULL) {
                vr_table_remark(grid->table, "warning",
                                "%s:%zu: by this comment, the rows above may be warm-up; drop them "
                                "with vr-cat --burn %zu",
                                grid->source->name, mark->line, mark->rows_before);
                return;
            }
}
