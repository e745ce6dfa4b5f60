#include "io/text/totals.h"

#include <math.h>
#include <string.h>
#include <strings.h>

enum { FEWEST_ROWS = 6 };

bool vr_names_total(const char *label)
{
    static const char *const words[] = {
        "total",   "totals",  "grand total", "subtotal", "sum",        "mean",   "means",
        "average", "avg",     "median",      "sd",       "std",        "stdev",  "min",
        "max",     "overall", "gesamt",      "summe",    "mittelwert", "totale", "moyenne",
    };
    size_t length = strlen(label) - vr_ends_with(label, ":");

    for (size_t i = 0; i < VR_LENGTH(words); i++)
        if (strlen(words[i]) == length && strncasecmp(label, words[i], length) == 0)
            return true;
    return false;
}

/* Such a word may also be a category, which many rows share with few others beside it. */
static int check_labels(const struct vr_grid *grid, size_t column, struct vr_scope *scope)
{
    const struct vr_strings *labels = &grid->levels[column]->list;
    size_t rows = grid->table->rows;

    for (size_t i = 0; i < labels->count; i++) {
        VR_LOCAL(local, scope);
        size_t count = 0, row = 0;

        if (!vr_names_total(labels->items[i]))
            continue;

        const double *values = vr_table_load(grid->table, column, &local);
        if (values == NULL)
            return -1;
        for (size_t r = 0; r < rows; r++)
            if (values[r] == (double)i && count++ == 0)
                row = r;
        if (row > 1 && ((count == 1 && row + FEWEST_ROWS >= rows) || 2 * labels->count > rows))
            return vr_fail(scope,
                           "%s: row %zu, labelled '%s', sums up the others; remove it, or if it "
                           "does not, change its label",
                           grid->source->name, row + 1, labels->items[i]);
    }
    return 0;
}

enum sign { AGAINST, NEITHER, SUM, MEAN };

static enum sign sign_of(const double *values, size_t rows)
{
    double last = values[--rows], sum = 0, lowest = INFINITY, highest = -INFINITY;
    bool whole = true;

    for (size_t r = 0; r < rows; r++) {
        sum += values[r];
        lowest = values[r] < lowest ? values[r] : lowest;
        highest = values[r] > highest ? values[r] : highest;
        whole = whole && values[r] == floor(values[r]);
    }

    double slack = 2e-5 * (highest - lowest);
    /* Small counts equal their sum or mean by chance, and labels just go on. */
    if (isnan(last) || (whole && last == floor(last) && last >= lowest && last <= highest + 1) ||
        !(slack > 0))
        return NEITHER;
    if (fabs(last - sum) <= slack + 1e-5 * fabs(sum))
        return SUM;
    return fabs(last - sum / (double)rows) <= slack && !whole ? MEAN : AGAINST;
}

int vr_check_totals(const struct vr_grid *grid, const char **warning, struct vr_scope *scope)
{
    const struct vr_table *table = grid->table;
    enum sign found = table->rows >= FEWEST_ROWS ? NEITHER : AGAINST;

    for (size_t j = 0; j < table->width; j++) {
        VR_LOCAL(local, scope);

        if (grid->levels[j] != NULL && check_labels(grid, j, scope) != 0)
            return -1;
        if (grid->levels[j] != NULL || found == AGAINST || (j == 0 && grid->indexed))
            continue;

        const double *values = vr_table_load(table, j, &local);
        if (values == NULL)
            return -1;

        enum sign sign = sign_of(values, table->rows);
        found = sign == NEITHER ? found : sign;
    }
    *warning =
        found < SUM
            ? NULL
            : vr_format(
                  scope,
                  "%s: its last row is the %s of the others; if it is no row of its own, remove it",
                  grid->source->name, found == SUM ? "sum" : "mean");
    return 0;
}
