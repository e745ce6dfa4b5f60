#include "io/table/arrange.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_EXPANDED_ROWS = 200000000, SHORTEST_RUN = 4 };

/* Consecutive rows with the same label. */
struct run {
    double label;
    size_t first, rows;
};

/* The runs of rows that a new table is to have, in order, and its chains. */
struct plan {
    struct run *runs;
    size_t count;
    struct vr_table *chains;
};

struct vr_table *vr_without_column(const struct vr_table *table, size_t column,
                                   struct vr_scope *scope)
{
    struct vr_table *rest = vr_table_with_rows_of(table, scope);

    for (size_t j = 0; rest != NULL && j < table->width; j++)
        if (j != column && vr_table_link(rest, vr_table_name(table, j), table, j) != 0)
            return NULL;
    return rest;
}

/* With `by_rise`, a run lasts while the values rise, and its label is its first row. */
static int find_runs(const struct vr_table *table, const struct vr_chain *chain, size_t column,
                     bool by_rise, struct plan *plan, struct vr_scope *scope)
{
    double values[4000], previous = 0;

    for (size_t r = 0; r < chain->rows; r++) {
        size_t row = chain->first + r;

        if (r % VR_LENGTH(values) == 0 &&
            vr_table_read(table, column, row, vr_min(VR_LENGTH(values), chain->rows - r), values,
                          scope) != 0)
            return -1;
        double value = values[r % VR_LENGTH(values)];
        if (!isfinite(value))
            return vr_fail(scope, "%s: row %zu has no value in '%s'; fill it in or remove the row",
                           chain->origin->name, r + 1, vr_table_name(table, column));
        if (r == 0 || (by_rise ? value <= previous : value != previous)) {
            if (VR_RESERVE(scope, plan->runs, plan->count + 1) != 0)
                return -1;
            plan->runs[plan->count++] =
                (struct run){.label = by_rise ? (double)r : value, .first = row};
        }
        plan->runs[plan->count - 1].rows++;
        previous = value;
    }
    return 0;
}

static int compare_runs(const void *left, const void *right)
{
    const struct run *a = left, *b = right;

    if (a->label != b->label)
        return a->label < b->label ? -1 : 1;
    return (a->first > b->first) - (a->first < b->first);
}

static struct vr_table *reorder(const struct vr_table *table, const struct plan *plan,
                                struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_table *result = NULL;
    size_t rows = 0;

    for (size_t i = 0; i < plan->count; i++)
        rows += plan->runs[i].rows;
    if (plan->count == plan->chains->chain_count) {
        result = vr_table_with_columns_of(table, scope);
        for (size_t i = 0; result != NULL && i < plan->count; i++)
            if (vr_table_take(result, table, plan->runs[i].first, plan->runs[i].rows) != 0)
                return NULL;
    } else {
        size_t *order = VR_NEW(&local, size_t, rows), filled = 0;

        for (size_t i = 0; order != NULL && i < plan->count; i++)
            for (size_t r = 0; r < plan->runs[i].rows; r++)
                order[filled++] = plan->runs[i].first + r;
        result = order != NULL ? vr_table_gather(table, order, rows, scope) : NULL;
    }
    for (size_t c = 0; result != NULL && c < plan->chains->chain_count; c++)
        if (vr_table_add_chain(result, plan->chains->chains[c].rows,
                               plan->chains->chains[c].origin) != 0)
            return NULL;
    return result;
}

/* Make a chain of the runs with each label. They are sorted only if some label comes twice. */
static int group_runs(struct run *runs, size_t count, struct vr_origin *origin,
                      struct vr_table *chains)
{
    VR_LOCAL(local, chains->scope);
    struct run *sorted = VR_NEW(&local, struct run, count);
    bool repeated = false;

    if (sorted == NULL)
        return -1;
    for (size_t i = 0; i < count; i++)
        sorted[i] = runs[i];
    qsort(sorted, count, sizeof *sorted, compare_runs);
    for (size_t i = 1; i < count; i++)
        repeated |= sorted[i].label == sorted[i - 1].label;
    for (size_t i = 0; repeated && i < count; i++)
        runs[i] = sorted[i];
    if (repeated)
        origin->order = VR_SHUFFLED;

    for (size_t i = 0, rows = 0; i < count; i++) {
        rows += runs[i].rows;
        if (i + 1 < count && runs[i + 1].label == runs[i].label)
            continue;
        if (vr_table_add_chain(chains, rows, origin) != 0)
            return -1;
        rows = 0;
    }
    return 0;
}

static struct vr_table *split(const struct vr_table *table, size_t column, bool by_rise,
                              struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct plan plan = {.chains = vr_table_new(table->spool, &local)};

    for (size_t c = 0; plan.chains != NULL && c < table->chain_count; c++) {
        size_t before = plan.count;

        if (find_runs(table, &table->chains[c], column, by_rise, &plan, &local) != 0 ||
            group_runs(plan.runs + before, plan.count - before, table->chains[c].origin,
                       plan.chains) != 0)
            return NULL;
    }
    if (by_rise && plan.count > table->chain_count && plan.count * SHORTEST_RUN > table->rows) {
        vr_fail(scope,
                "%s: '%s' does not rise from row to row, so the order of the draws is unknown; "
                "sort the rows, or name each row's chain in a column 'chain'",
                vr_table_source(table), vr_table_name(table, column));
        return NULL;
    }
    if (!by_rise)
        table = vr_without_column(table, column, &local);
    return plan.chains != NULL && table != NULL ? reorder(table, &plan, scope) : NULL;
}

struct vr_table *vr_split_by_column(const struct vr_table *table, size_t column,
                                    struct vr_scope *scope)
{
    return split(table, column, false, scope);
}

struct vr_table *vr_split_at_restarts(const struct vr_table *table, size_t column,
                                      struct vr_scope *scope)
{
    return split(table, column, true, scope);
}

struct vr_table *vr_deal_rows(const struct vr_table *table, size_t count, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t *order = VR_NEW(&local, size_t, table->rows), filled = 0;

    for (size_t c = 0; order != NULL && c < table->chain_count; c++) {
        const struct vr_chain *chain = &table->chains[c];

        if (chain->rows % count != 0) {
            vr_fail(scope,
                    "%s: %zu rows cannot be shared equally among %zu walkers; check their number",
                    chain->origin->name, chain->rows, count);
            return NULL;
        }
        for (size_t walker = 0; walker < count; walker++)
            for (size_t r = walker; r < chain->rows; r += count)
                order[filled++] = chain->first + r;
        chain->origin->order = VR_TAKING_TURNS;
    }

    struct vr_table *result = order != NULL ? vr_table_gather(table, order, filled, scope) : NULL;
    for (size_t i = 0; result != NULL && i < table->chain_count * count; i++)
        if (vr_table_add_chain(result, table->chains[i / count].rows / count,
                               table->chains[i / count].origin) != 0)
            return NULL;
    return result;
}

struct vr_table *vr_trim_chains(const struct vr_table *table, struct vr_burn burn, size_t thin,
                                struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct plan plan = {.chains = vr_table_new(table->spool, &local)};

    for (size_t c = 0; plan.chains != NULL && c < table->chain_count; c++) {
        const struct vr_chain *chain = &table->chains[c];
        size_t dropped = burn.rows + (size_t)floor(burn.share * (double)chain->rows + 1e-9);

        if (dropped >= chain->rows) {
            vr_fail(
                scope,
                "%s: a burn-in of %zu rows leaves nothing of chain %zu, which has %zu; burn fewer",
                chain->origin->name, dropped, c + 1, chain->rows);
            return NULL;
        }
        size_t kept = vr_divide_up(chain->rows - dropped, thin), pieces = thin > 1 ? kept : 1;
        if (VR_RESERVE(&local, plan.runs, plan.count + pieces) != 0 ||
            vr_table_add_chain(plan.chains, kept, chain->origin) != 0)
            return NULL;
        for (size_t i = 0; i < pieces; i++)
            plan.runs[plan.count++] =
                (struct run){.first = chain->first + dropped + i * thin, .rows = kept / pieces};
    }
    return plan.chains != NULL ? reorder(table, &plan, scope) : NULL;
}

struct vr_table *vr_expand_counts(const struct vr_table *table, size_t column,
                                  struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const double *counts = vr_table_load(table, column, &local);
    const struct vr_table *rest = vr_without_column(table, column, &local);
    double total = 0;

    if (counts == NULL || rest == NULL)
        return NULL;
    for (size_t r = 0; r < table->rows; r++) {
        total += counts[r];
        if (!(counts[r] >= 0 && counts[r] == floor(counts[r]) && total <= MOST_EXPANDED_ROWS)) {
            vr_fail(scope,
                    "%s: %g cannot be a repeat count: they are whole numbers that add up to at "
                    "most %d; if these are importance weights, give vr-cat --weights importance",
                    vr_table_place(table, r, &local), counts[r], MOST_EXPANDED_ROWS);
            return NULL;
        }
    }

    size_t *order = VR_NEW(&local, size_t, (size_t)total), filled = 0;
    for (size_t r = 0; order != NULL && r < table->rows; r++)
        for (size_t i = 0; i < (size_t)counts[r]; i++)
            order[filled++] = r;
    struct vr_table *result = order != NULL ? vr_table_gather(rest, order, filled, scope) : NULL;
    for (size_t c = 0; result != NULL && c < table->chain_count; c++) {
        double rows = 0;

        for (size_t r = 0; r < table->chains[c].rows; r++)
            rows += counts[table->chains[c].first + r];
        if (rows == 0) {
            vr_fail(scope,
                    "%s: every repeat count of chain %zu is 0, so it has no draws; leave it out",
                    table->chains[c].origin->name, c + 1);
            return NULL;
        }
        if (vr_table_add_chain(result, (size_t)rows, table->chains[c].origin) != 0)
            return NULL;
    }
    return result;
}
