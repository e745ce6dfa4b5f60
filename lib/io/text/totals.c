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
    size_t length = strcspn(label, ":(");

    while (length > 0 && label[length - 1] == ' ')
        length--;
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

/* Half a unit in the last decimal of a value, if it has few. */
static double rounding_of(double value)
{
    for (int decimals = 0; decimals < 5; decimals++) {
        double scale = pow(10, decimals);

        if (fabs(value * scale - round(value * scale)) < 1e-6)
            return 0.5 / scale;
    }
    return 0;
}

/* What a value seems to be to some others. */
static enum sign sign_of(double value, const double *others, size_t rows)
{
    double sum = 0, lowest = INFINITY, highest = -INFINITY;
    bool whole = true;

    for (size_t r = 0; r < rows; r++) {
        sum += others[r];
        lowest = others[r] < lowest ? others[r] : lowest;
        highest = others[r] > highest ? others[r] : highest;
        whole = whole && others[r] == floor(others[r]);
    }

    double slack = 2e-5 * (highest - lowest);
    bool outlying = value < lowest || value > highest;
    /* Small counts equal their sum or mean by chance, and labels just go on. */
    if (isnan(value) ||
        (whole && value == floor(value) && value >= lowest - 1 && value <= highest + 1) ||
        !(slack > 0))
        return NEITHER;
    if (fabs(value - sum) <= slack + 1e-5 * fabs(sum) + (outlying ? rounding_of(value) : 0))
        return SUM;
    return fabs(value - sum / (double)rows) <= slack && !whole ? MEAN : AGAINST;
}

/* Of a row against those above it, or of the first against those below; or -1. */
static int sign_of_row(const struct vr_grid *grid, size_t row, struct vr_scope *scope)
{
    const struct vr_table *table = grid->table;
    size_t others = row > 0 ? row : table->rows - 1, agreeing = 0;
    enum sign found = others + 1 >= FEWEST_ROWS ? NEITHER : AGAINST;

    for (size_t j = grid->indexed; j < table->width && found != AGAINST; j++) {
        VR_LOCAL(local, scope);

        if (grid->levels[j] != NULL)
            continue;

        const double *values = vr_table_load(table, j, &local);
        if (values == NULL)
            return -1;

        enum sign sign = sign_of(values[row], values + (row == 0), others);
        found = sign == NEITHER ? found : sign;
        agreeing += sign != NEITHER;
    }
    /* Elsewhere than at the end, one column is too little to go by. */
    return (int)(agreeing > (row + 1 < table->rows) ? found : AGAINST);
}

int vr_check_totals(const struct vr_grid *grid, const char **warning, struct vr_scope *scope)
{
    size_t rows = grid->table->rows;

    *warning = NULL;
    for (size_t j = 0; j < grid->table->width; j++)
        if (grid->levels[j] != NULL && check_labels(grid, j, scope) != 0)
            return -1;

    /* A mean may have an sd and the like below it. */
    const size_t places[] = {rows - 1, rows - 2, rows - 3, 0};
    for (size_t i = 0; i < VR_LENGTH(places) && rows >= FEWEST_ROWS && *warning == NULL; i++) {
        int sign = sign_of_row(grid, places[i], scope);

        if (sign < 0)
            return -1;
        if (sign >= SUM)
            *warning = vr_format(scope,
                                 "%s: row %zu of %zu is the %s of the rows %s it; remove any row "
                                 "that only sums up the others",
                                 grid->source->name, places[i] + 1, rows,
                                 sign == SUM ? "sum" : "mean", places[i] > 0 ? "above" : "below");
    }
    return 0;
}
