#include "io/read/cautions.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "io/table/metadata.h"
#include "io/table/roles.h"

enum { MOST_WALKERS = 1024, FEWEST_WALKERS = 3, ROWS_EXAMINED = 8192, COLUMNS_EXAMINED = 4 };
enum { LANES = 8 }; /* sums kept apart, so that they can be added at once */

/* A stream keeps the warning that its first reader gave. */
static bool is_warned_of_divergences(const struct vr_table *table)
{
    const struct vr_meta *meta = &table->chains[0].origin->meta;

    for (size_t i = 0; i < meta->count; i++)
        if (vr_equal(meta->entries[i].key, "warning") &&
            strstr(meta->entries[i].value, " divergent transition") != NULL)
            return true;
    return false;
}

int vr_check_divergences(const struct vr_table *table)
{
    static const char *const names[] = {
        "divergent__",
        "n_divergent__",
        "numerical_error__",
        "('sample_stats', 'diverging')__",
    };
    VR_LOCAL(local, table->scope);
    size_t column = VR_NONE, count = 0;

    for (size_t i = 0; i < VR_LENGTH(names) && column == VR_NONE; i++)
        column = vr_table_find(table, names[i]);
    if (column == VR_NONE || is_warned_of_divergences(table))
        return 0;

    const double *divergent = vr_table_load(table, column, &local);
    for (size_t r = 0; divergent != NULL && r < table->rows; r++)
        count += divergent[r] > 0;
    if (count > 0)
        vr_table_remark(table, "warning",
                        "%s has %zu divergent transition%s in %zu draws, so the sampler may have "
                        "missed part of the posterior; raise adapt_delta or reparameterise",
                        vr_table_source(table), count, count > 1 ? "s" : "", table->rows);
    return divergent == NULL ? -1 : 0;
}

/* Tuning changes the step in nearly every row and then stops. Jitter never stops. */
static int check_tuning(const struct vr_table *table)
{
    VR_LOCAL(local, table->scope);
    size_t column = vr_table_find(table, "stepsize__"), rows = table->chains[0].rows, tuned = 0;

    if (column == VR_NONE)
        return 0;

    const double *steps = vr_table_load(table, column, &local);
    if (steps == NULL)
        return -1;
    while (tuned + 1 < rows && steps[tuned] != steps[tuned + 1])
        tuned++;
    if (tuned > 1 && tuned + 2 < rows && steps[tuned] == steps[tuned + 2])
        vr_table_remark(table, "warning",
                        "%s: the step size changes through its first %zu rows, which look like "
                        "warm-up; drop them with vr-cat --burn %zu",
                        vr_table_source(table), tuned, tuned);
    return 0;
}

int vr_check_hamiltonian(const struct vr_table *table)
{
    return vr_check_divergences(table) != 0 ? -1 : check_tuning(table);
}

/* The first few variables. */
static struct vr_columns examined_columns(const struct vr_table *table, size_t *room)
{
    struct vr_columns columns = {.at = room};

    for (size_t j = 0; j < table->width && columns.count < COLUMNS_EXAMINED; j++)
        if (!vr_is_bookkeeping(vr_table_name(table, j)))
            room[columns.count++] = j;
    return columns;
}

static double mean_jump(const double *values, size_t rows, size_t lag)
{
    double lanes[LANES] = {0}, sum = 0;
    size_t r = lag;

    for (; r + LANES <= rows; r += LANES)
        for (size_t k = 0; k < LANES; k++)
            lanes[k] += fabs(values[r + k] - values[r + k - lag]);
    for (size_t k = 0; k < LANES; k++)
        sum += lanes[k];
    return sum / (double)(r - lag);
}

/* In one chain, rows are nearest to their neighbours. Among k walkers, to those k rows away. */
int vr_check_turns(const struct vr_table *table)
{
    size_t room[COLUMNS_EXAMINED], rows = vr_min(table->rows, ROWS_EXAMINED);
    size_t lags = vr_min(rows / 4, MOST_WALKERS);
    struct vr_columns columns = examined_columns(table, room);
    double values[ROWS_EXAMINED], jumps[MOST_WALKERS + 1] = {0}, least = INFINITY;

    if (table->chain_count > 1 || rows < 100)
        return 0;
    for (size_t i = 0; i < columns.count; i++) {
        if (vr_table_read(table, columns.at[i], table->rows - rows, rows, values, table->scope) !=
            0)
            return -1;

        double unit = mean_jump(values, rows, 1);
        for (size_t lag = 1; isnormal(unit) && lag <= lags; lag++)
            jumps[lag] += mean_jump(values, rows, lag) / unit;
    }
    for (size_t lag = 1; lag <= lags; least = fmin(least, jumps[lag++]))
        if (lag >= FEWEST_WALKERS && jumps[lag] < least * (0.97 - 5 / sqrt((double)rows))) {
            vr_table_remark(table, "warning",
                            "%s: its rows seem to take turns among %zu walkers, which would make "
                            "these errors far too small; read it with vr-cat --walkers %zu",
                            vr_table_source(table), lag, lag);
            break;
        }
    return 0;
}

struct print {
    uint64_t hash;
    size_t chain;
};

static int compare_prints(const void *left, const void *right)
{
    const struct print *a = left, *b = right;

    if (a->hash != b->hash)
        return a->hash < b->hash ? -1 : 1;
    return (a->chain > b->chain) - (a->chain < b->chain);
}

/* A hash of the start of a chain, or 0 if that is too plain for a match to mean anything. */
static int take_print(const struct vr_table *table, const struct vr_chain *chain, uint64_t *hash)
{
    size_t room[COLUMNS_EXAMINED], moves = 0;
    struct vr_columns columns = examined_columns(table, room);
    double values[100];
    size_t rows = vr_min(chain->rows, VR_LENGTH(values));

    for (size_t i = 0; i < columns.count; i++) {
        if (vr_table_read(table, columns.at[i], chain->first, rows, values, table->scope) != 0)
            return -1;
        for (size_t r = 0; r < rows; r++) {
            *hash = vr_hash_double(*hash, values[r]);
            moves +=
                r > 0 && islessgreater(values[r], values[r - 1]) && values[r] != floor(values[r]);
        }
    }
    *hash = moves >= 10 ? *hash : 0;
    return 0;
}

int vr_check_copies(const struct vr_table *table)
{
    VR_LOCAL(local, table->scope);
    struct print *prints = VR_NEW(&local, struct print, table->chain_count);

    if (prints == NULL)
        return -1;
    for (size_t c = 0; c < table->chain_count; c++) {
        prints[c].chain = c;
        if (take_print(table, &table->chains[c], &prints[c].hash) != 0)
            return -1;
    }
    qsort(prints, table->chain_count, sizeof *prints, compare_prints);
    for (size_t i = 1; i < table->chain_count; i++)
        if (prints[i].hash != 0 && prints[i].hash == prints[i - 1].hash) {
            vr_table_remark(table, "warning",
                            "chains %zu and %zu have the same draws, so the errors are too small; "
                            "give each run once, and each its own seed",
                            prints[i - 1].chain + 1, prints[i].chain + 1);
            break;
        }
    return 0;
}
