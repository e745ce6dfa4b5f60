/* Any other table of draws: from R, pandas, ArviZ, Turing, numpy.savetxt or a spreadsheet. */
#include <math.h>
#include <string.h>

#include "io/read/cautions.h"
#include "io/read/labels.h"
#include "io/read/reader.h"
#include "io/table/metadata.h"

/* Turing marks none of these. Its `lp` stays a variable, since its scale depends on the version. */
static const char *const turing_statistics[] = {
    "n_steps",
    "is_accept",
    "acceptance_rate",
    "log_density",
    "hamiltonian_energy",
    "hamiltonian_energy_error",
    "max_hamiltonian_energy_error",
    "tree_depth",
    "numerical_error",
    "step_size",
    "nom_step_size",
    NULL,
};

/* posterior's weights. One file's may be shifted to avoid overflow; those of several may not. */
static int add_weights(struct vr_table *draws, const struct vr_table *table, size_t column,
                       bool alone)
{
    VR_LOCAL(local, draws->scope);
    double *weights = vr_table_load(table, column, &local), largest = -INFINITY;

    if (weights == NULL || vr_table_add_column(draws, "weight__") != 0)
        return vr_blame(&local, vr_table_source(table));
    for (size_t r = 0; r < table->rows; r++)
        largest = fmax(largest, weights[r]);
    for (size_t r = 0; r < table->rows; r++)
        weights[r] = exp(weights[r] - (alone ? largest : 0));
    vr_table_set_meta(draws, "weights", "importance");
    return vr_table_fill(draws, draws->width - 1, weights, table->rows);
}

/* Give the sampler's own statistics names that end in __. */
static struct vr_table *mark_statistics(const struct vr_table *table,
                                        const struct vr_loading *loading)
{
    struct vr_scope *scope = loading->scope;
    struct vr_table *draws = vr_table_with_rows_of(table, scope);
    bool turing = vr_table_find(table, "hamiltonian_energy") != VR_NONE;

    if (turing)
        vr_table_set_meta(table, "sampler", "turing");
    for (size_t j = 0; draws != NULL && j < table->width; j++) {
        const char *name = vr_table_name(table, j);
        bool statistic =
            (turing && vr_among(name, turing_statistics)) ||
            (vr_starts_with(name, "('sample_stats', ") && strstr(name, "'lp')") == NULL);

        if (vr_equal(name, ".log_weight")
                ? add_weights(draws, table, j, loading->input->path_count == 1) != 0
                : vr_table_link(draws, statistic ? vr_format(scope, "%s__", name) : name, table,
                                j) != 0)
            return NULL;
    }
    return draws;
}

/* A column of weights that is taken for a variable biases every mean. */
static int check_for_weights(const struct vr_table *table)
{
    VR_LOCAL(local, table->scope);
    bool unnamed = table->chains[0].origin->unnamed;
    size_t column =
        unnamed ? 0 : vr_min(vr_table_find(table, "weight"), vr_table_find(table, "weights"));
    size_t ones = 0;

    if (column == VR_NONE || (unnamed && table->width < 3))
        return 0;

    const double *values = vr_table_load(table, column, &local);
    for (size_t r = 0; values != NULL && r < table->rows; r++) {
        if (!(values[r] >= 0) || (unnamed && (values[r] < 1 || values[r] != floor(values[r]))))
            return 0;
        ones += values[r] == 1;
    }
    if (values != NULL && !unnamed)
        vr_table_remark(
            table, "warning",
            "'%s' is taken for a variable; if it weights the rows, say so with vr-cat --weights",
            vr_table_name(table, column));
    else if (ones > 1 && ones < table->rows)
        vr_table_remark(table, "warning",
                        "%s: its first column may hold repeat counts; if this is a GetDist chain, "
                        "put its .paramnames beside it or give vr-cat --from getdist",
                        vr_table_source(table));
    return values == NULL ? -1 : 0;
}

static int read_table(struct vr_source *source, struct vr_loading *loading)
{
    const struct vr_input *input = loading->input;
    struct vr_grid grid = {0};
    struct vr_table *table;

    /* As a plain table it would lose its warm-up marks, or the errors of its fit. */
    if (input->format == NULL && (strstr(source->ahead, "# vr: ") != NULL ||
                                  strstr(source->ahead, "# stan_version_major") != NULL))
        return vr_fail(loading->scope,
                       "%s:1: the # lines of Stan or vr are in quotes or below other text; give "
                       "the file as it was written, or ignore them with vr-cat --from table",
                       source->name);
    if (vr_read_grid(&grid, source, loading) != 0 ||
        (table = vr_follow_labels(&grid, loading->scope)) == NULL ||
        (table = mark_statistics(table, loading)) == NULL || vr_check_hamiltonian(table) != 0 ||
        (input->walkers == 0 && vr_check_turns(table) != 0) ||
        (input->weights == NULL && input->format == NULL && check_for_weights(table) != 0))
        return -1;
    return vr_loading_add(loading, table);
}

const struct vr_reader vr_reader_table = {.name = "table", .read = read_table};
