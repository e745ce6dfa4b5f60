#include "io/read/hidden_weights.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "io/table/metadata.h"
#include "io/table/weights.h"

enum { FEWEST_ROWS = 20, FIRST_LOOK = 64 };

struct tally {
    double least, most, sum;
    size_t ones, wholes;
};

static struct tally tally_of(const double *values, size_t rows)
{
    struct tally tally = {.least = INFINITY, .most = -INFINITY};

    for (size_t r = 0; r < rows; r++) {
        tally.least = fmin(tally.least, values[r]);
        tally.most = fmax(tally.most, values[r]);
        tally.sum += values[r];
        tally.ones += values[r] == 1;
        tally.wholes += values[r] == floor(values[r]);
    }
    return tally;
}

/* Weights add up to 1 over the file, or in each chain. */
static bool is_normalised(const struct vr_table *table, const struct tally *tally)
{
    return table->rows >= FEWEST_ROWS && tally->least >= 0 && tally->least < tally->most &&
           tally->wholes < table->rows &&
           (fabs(tally->sum - 1) < 1e-3 ||
            fabs(tally->sum / (double)table->chain_count - 1) < 1e-3);
}

/* Returns 1 if it has warned. The first rows rule out nearly every column. */
static int check_sum(const struct vr_table *table, size_t column)
{
    VR_LOCAL(local, table->scope);
    double first[FIRST_LOOK];
    size_t rows = vr_min(table->rows, FIRST_LOOK);

    if (vr_table_read(table, column, 0, rows, first, &local) != 0)
        return -1;

    struct tally tally = tally_of(first, rows);
    bool logarithms = tally.most < 0;
    if (!logarithms && !(tally.least >= 0 && tally.sum < 1.001 * (double)table->chain_count))
        return 0;

    double *values = vr_table_load(table, column, &local), sum = 0;
    if (values == NULL)
        return -1;
    for (size_t r = 0; logarithms && r < table->rows; r++)
        if (!((sum += values[r] = exp(values[r])) < 1.001 * (double)table->chain_count))
            return 0;
    tally = tally_of(values, table->rows);
    if (!is_normalised(table, &tally))
        return 0;
    if (column == 0 && table->chains[0].origin->unnamed && !logarithms)
        vr_table_remark(
            table, "warning",
            "%s: its first column adds up to 1, and may hold weights; if so give vr-cat "
            "--from nested (MultiNest), --from getdist or --weights x1",
            vr_table_source(table));
    else
        vr_table_remark(table, "warning",
                        "'%s' is taken for a variable, but %s up to 1; if it weights the rows, say "
                        "so with vr-cat --weights %s=COLUMN",
                        vr_table_name(table, column), logarithms ? "its exponentials add" : "adds",
                        logarithms ? "log" : "importance");
    return 1;
}

/* Whether one of `words` stands in the name, in any case, with no letter on either side. */
static bool has_word(const char *name, const char *const *words)
{
    for (; *words != NULL; words++)
        for (const char *at = name; (at = strcasestr(at, *words)) != NULL; at++)
            if ((at == name || !isalpha((unsigned char)at[-1])) &&
                !isalpha((unsigned char)at[strlen(*words)]))
                return true;
    return false;
}

enum hint { NO_HINT, AT_WEIGHTS, AT_COUNTS };

/* A model's own variables have such names too, above all elements, scales and coefficients. */
static enum hint hint_of(const char *name)
{
    static const char *const weights[] = {"weight", "weights",    "w",       "wt",    "wts",  "wgt",
                                          "iw",     "importance", "gewicht", "poids", "peso", NULL};
    static const char *const counts[] = {"count", "counts",  "freq", "frequency",
                                         "mult",  "repeats", NULL};
    static const char *const parameters[] = {"sigma", "sd", "tau",  "var", "scale",
                                             "mu",    "b",  "beta", NULL};

    if (strpbrk(name, "[0123456789") != NULL || has_word(name, parameters))
        return NO_HINT;
    return has_word(name, weights) ? AT_WEIGHTS : has_word(name, counts) ? AT_COUNTS : NO_HINT;
}

/*
 * The kind for --weights, or NULL. Where the name is only a hint the values must agree: counts are
 * often 1, weights come close to 0, and so their logarithms trail far below their mean.
 */
static const char *likely_kind(const char *name, const struct tally *tally, size_t rows)
{
    enum vr_weight_name named = vr_weight_name(name);
    double mean = tally->sum / (double)rows;
    bool whole = tally->wholes == rows;

    if (named == VR_LOG_WEIGHTS)
        return "log";
    if (named == VR_WEIGHTS && tally->least >= 0)
        return whole ? "counts" : "importance";
    if (rows < FEWEST_ROWS)
        return NULL;
    if (whole || hint_of(name) == AT_COUNTS)
        return whole && tally->least == 1 && tally->most > 1 && 10 * tally->ones > rows ? "counts"
                                                                                        : NULL;
    if (tally->least >= 0)
        return 20 * tally->least < mean ? "importance" : NULL;
    return (named == VR_WEIGHTS || strcasestr(name, "log") != NULL) &&
                   mean - tally->least > 2 * (tally->most - mean)
               ? "log"
               : NULL;
}

static int check_name(const struct vr_table *table, size_t column)
{
    VR_LOCAL(local, table->scope);
    const char *name = vr_table_name(table, column);
    enum vr_weight_name named = vr_weight_name(name);

    if (named == VR_NO_WEIGHTS && hint_of(name) == NO_HINT)
        return 0;

    const double *values = vr_table_load(table, column, &local);
    if (values == NULL)
        return -1;

    const struct tally tally = tally_of(values, table->rows);
    const char *kind = likely_kind(name, &tally, table->rows);
    if (kind == NULL)
        return 0;
    vr_table_remark(
        table, "warning",
        "'%s' is taken for a variable; if it weights the rows, say so with vr-cat --weights %s%s%s",
        name, kind, named == VR_NO_WEIGHTS ? "=" : "", named == VR_NO_WEIGHTS ? name : "");
    return 1;
}

/* Cosmologists' files have no header, and start with repeat counts or with weights up to 1. */
static int check_first_column(const struct vr_table *table)
{
    VR_LOCAL(local, table->scope);
    const double *values = vr_table_load(table, 0, &local),
                 *second = vr_table_load(table, 1, &local);
    size_t falls = 0;

    if (values == NULL || second == NULL)
        return -1;
    for (size_t r = 1; r < table->rows; r++)
        falls += second[r] < second[r - 1];

    struct tally tally = tally_of(values, table->rows);
    bool whole = tally.wholes == table->rows, sorted = 10 * falls > 9 * table->rows;
    if (whole && tally.least >= 1 && tally.ones > 1 && tally.ones < table->rows)
        vr_table_remark(table, "warning",
                        "%s: its first column may hold repeat counts; if this is a GetDist chain, "
                        "put its .paramnames beside it or give vr-cat --from getdist",
                        vr_table_source(table));
    else if (!whole && tally.least >= 0 && table->rows >= FEWEST_ROWS &&
             (sorted || (tally.most == 1 && tally.least < 1e-3)))
        vr_table_remark(table, "warning",
                        "%s: its first column may hold weights; if so give vr-cat --from nested "
                        "(PolyChord), --from getdist or --weights x1",
                        vr_table_source(table));
    return 0;
}

int vr_check_for_weights(const struct vr_table *table)
{
    int found = vr_table_find(table, "weight__") != VR_NONE;

    for (size_t j = 0; j < table->width && found == 0; j++)
        found = check_name(table, j);
    for (size_t j = 0; j < table->width && found == 0; j++)
        found = check_sum(table, j);
    if (found == 0 && table->chains[0].origin->unnamed && table->width >= 3)
        found = check_first_column(table);
    return found < 0 ? -1 : 0;
}
