#include "io/read/labels.h"

#include <math.h>
#include <strings.h>

#include "io/read/restarts.h"
#include "io/read/warmup.h"
#include "io/table/arrange.h"
#include "io/table/metadata.h"
#include "io/table/roles.h"

static const char *const chain_names[] = {
    ".chain", "chain", "chain__", "chain_id", "Replicate_ID", "walker", NULL,
};

/* In order of trust. These count iterations whenever they hold whole numbers... */
static const char *const sure_counters[] = {
    ".iteration", "iter__", "iteration", "iter", "draw", ".draw", "draw__", "index__", NULL,
};

/* ...and these only if they rise as well, since a model may have a discrete `state`. */
static const char *const likely_counters[] = {
    "state", "sample", "gen",        "generation", "step", "cycle",
    "sweep", "index",  "Unnamed: 0", "...1",       NULL,
};

/* What heads the names of the variables in a table with a row for each value. */
static const char *const variable_names[] = {"parameter", "variable", ".variable",
                                             "name",      "term",     NULL};

static size_t place_among(const char *name, const char *const *names)
{
    for (size_t i = 0; names[i] != NULL; i++)
        if (strcasecmp(name, names[i]) == 0)
            return i;
    return VR_NONE;
}

/* ArviZ labels a row (chain, draw). Columns that say the same come first. */
static int add_pairs(struct vr_table *rest, const struct vr_table *table)
{
    VR_LOCAL(local, rest->scope);
    double *chains = vr_table_load(table, 0, &local), *draws = VR_NEW(&local, double, table->rows);
    double most_chains = 0, most_draws = 0;

    for (size_t j = 0; j < table->width; j++)
        if (place_among(vr_table_name(table, j), chain_names) != VR_NONE)
            return 0;
    if (chains == NULL || draws == NULL)
        return -1;
    for (size_t r = 0; r < table->rows; r++) {
        draws[r] = fmod(chains[r], VR_PAIR_BASE);
        chains[r] = floor(chains[r] / VR_PAIR_BASE);
        most_chains = fmax(most_chains, chains[r]);
        most_draws = fmax(most_draws, draws[r]);
    }
    if (most_chains > most_draws)
        vr_table_remark(rest, "warning",
                        "%s: its row labels are taken for (chain, draw), which gives more chains "
                        "than draws; if that is wrong, save them as columns of those names",
                        vr_table_source(table));
    if (vr_table_add_column(rest, "chain") != 0 || vr_table_add_column(rest, "index__") != 0 ||
        vr_table_fill(rest, 0, chains, table->rows) != 0)
        return -1;
    return vr_table_fill(rest, 1, draws, table->rows);
}

static struct vr_table *without_text(const struct vr_grid *grid, struct vr_scope *scope)
{
    const struct vr_table *table = grid->table;
    struct vr_table *rest = vr_table_with_rows_of(table, scope);
    struct vr_strings texts = {.scope = scope};

    if (rest != NULL && grid->dialect.row_pairs && add_pairs(rest, table) != 0)
        return NULL;
    for (size_t j = grid->dialect.row_pairs; rest != NULL && j < table->width; j++) {
        const char *name = vr_table_name(table, j);

        if (grid->levels[j] == NULL || place_among(name, chain_names) != VR_NONE ||
            vr_names_phases(grid, j)) {
            if (vr_table_link(rest, name, table, j) != 0)
                return NULL;
        } else if (grid->levels[j]->list.count > 1 &&
                   place_among(name, variable_names) != VR_NONE) {
            vr_fail(scope,
                    "%s: column '%s' names a variable in each row, so the rows are not draws; give "
                    "a table with a column for each variable",
                    vr_table_source(table), name);
            return NULL;
        } else if (j > 0 || !grid->indexed) {
            vr_strings_add(&texts, name);
        }
    }
    if (rest != NULL && texts.count > 0)
        vr_table_remark(rest, "note", "left out, as text: %.200s",
                        vr_strings_join(&texts, ", ", scope));
    return rest;
}

static struct vr_table *split_by_labels(struct vr_table *table, struct vr_scope *scope)
{
    for (size_t j = 0; table != NULL && j < table->width;) {
        const char *name = vr_table_name(table, j);

        if (place_among(name, chain_names) == VR_NONE)
            j++;
        else
            table = vr_split_by_column(table, j, scope);
        if (table != NULL && 2 * table->chain_count > table->rows && table->rows > 8) {
            vr_fail(scope,
                    "%s: '%s' gives most rows a chain of their own; rename it if it is a variable",
                    vr_table_source(table), name);
            return NULL;
        }
    }
    return table;
}

/* 1 if the column counts iterations, 0 if it is a variable, or -1. */
static int is_counter(const struct vr_table *table, size_t column)
{
    VR_LOCAL(local, table->scope);
    const char *name = vr_table_name(table, column);
    bool sure = place_among(name, sure_counters) != VR_NONE;
    size_t rises = 0;

    if (!sure && place_among(name, likely_counters) == VR_NONE)
        return 0;

    const double *values = vr_table_load(table, column, &local);
    bool negative = false;
    if (values == NULL)
        return -1;
    for (size_t r = 0; r < table->rows; r++) {
        if (!(fabs(values[r]) <= 0x1p53 && values[r] == floor(values[r])))
            return 0;
        negative |= values[r] < 0;
        rises += r > 0 && values[r] > values[r - 1];
    }
    return (sure && !negative) ||
           (rises > 0 && 4 * rises >= 3 * (table->rows - table->chain_count));
}

/* Keep the most trusted counter as the last column, .iteration, and drop the others. */
static struct vr_table *keep_one_counter(const struct vr_table *table, struct vr_scope *scope)
{
    struct vr_table *rest = vr_table_with_rows_of(table, scope);
    size_t best = VR_NONE, best_rank = VR_NONE;

    for (size_t j = 0; rest != NULL && j < table->width; j++) {
        const char *name = vr_table_name(table, j);
        size_t rank = vr_min(place_among(name, sure_counters), VR_LENGTH(sure_counters));
        int counter = is_counter(table, j);
        bool label = counter == 1 || (rank < VR_LENGTH(sure_counters) && vr_is_bookkeeping(name));

        if (counter < 0 || (!label && vr_table_link(rest, name, table, j) != 0))
            return NULL;
        if (counter == 1 && rank < best_rank) {
            best = j;
            best_rank = rank;
        }
    }
    if (rest != NULL && best != VR_NONE && vr_table_link(rest, ".iteration", table, best) != 0)
        return NULL;
    return rest;
}

int vr_find_thinning(const struct vr_table *table, size_t column)
{
    VR_LOCAL(local, table->scope);
    const double *iterations = vr_table_load(table, column, &local);
    const struct vr_chain *chain = &table->chains[0];

    if (iterations == NULL)
        return -1;
    /* Merged runs may be numbered afresh, row by row, which says nothing of their steps. */
    if (chain->origin->order == VR_SHUFFLED && table->chain_count > 1 &&
        iterations[0] != iterations[table->chains[1].first])
        return 0;
    /* The last step, since MrBayes once counted 1, 100, 200. */
    if (chain->rows > 1)
        vr_record_thinning(chain->origin,
                           iterations[chain->rows - 1] - iterations[chain->rows - 2]);
    return 0;
}

/* A log of BEAST, RevBayes or MrBayes keeps such a column through any spreadsheet. */
static bool came_from_run_log(const struct vr_table *table)
{
    static const char *const densities[] = {"posterior", "LnL", NULL};

    for (size_t j = 0; j < table->width; j++)
        if (place_among(vr_table_name(table, j), densities) != VR_NONE)
            return true;
    return false;
}

struct vr_table *vr_follow_labels(const struct vr_grid *grid, bool run_log, struct vr_scope *scope)
{
    struct vr_table *unsplit = without_text(grid, scope), *table = split_by_labels(unsplit, scope);
    enum vr_chain_signs signs = table != unsplit                            ? VR_LABELLED_CHAINS
                                : run_log || came_from_run_log(grid->table) ? VR_RUN_LOG
                                                                            : VR_NO_SIGNS;

    if ((table = vr_drop_marked_warmup(table, grid, scope)) == NULL ||
        (table = keep_one_counter(table, scope)) == NULL)
        return NULL;

    size_t column = vr_table_find(table, ".iteration");
    if (table->width == (column != VR_NONE)) {
        vr_fail(scope, "%s:%zu: no column holds numbers that could be draws; give a table of them",
                grid->source->name, grid->first_line);
        return NULL;
    }
    if (column == VR_NONE)
        return table;
    table = vr_follow_restarts(table, column, signs, scope);
    return table == NULL || vr_find_thinning(table, column) != 0 ? NULL : table;
}
