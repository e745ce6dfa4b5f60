/* Any other table of draws: from R, pandas, ArviZ, Turing, numpy.savetxt or a spreadsheet. */
#include <string.h>

#include "io/read/cautions.h"
#include "io/read/gradient_names.h"
#include "io/read/hidden_weights.h"
#include "io/read/labels.h"
#include "io/read/reader.h"
#include "io/read/side_by_side.h"
#include "io/read/warmup.h"
#include "io/table/metadata.h"
#include "io/table/weights.h"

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
    double *logarithms = vr_table_load(table, column, &local);

    return logarithms == NULL ? -1 : vr_add_log_weights(draws, logarithms, alone);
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

        if (strcasecmp(name, ".log_weight") == 0
                ? add_weights(draws, table, j, loading->input->path_count == 1) != 0
                : vr_table_link(draws, statistic ? vr_format(scope, "%s__", name) : name, table,
                                j) != 0)
            return NULL;
    }
    return draws;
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
        (table = vr_follow_labels(&grid, false, loading->scope)) == NULL ||
        (input->format == NULL && vr_check_stretches(&grid, table) != 0) ||
        ((input->format == NULL || input->layout != NULL) &&
         (table = vr_stack_chains(table, input->layout != NULL, loading->scope)) == NULL) ||
        (table = mark_statistics(table, loading)) == NULL || vr_check_hamiltonian(table) != 0 ||
        vr_check_gradient_names(table) != 0 ||
        (input->walkers == 0 && vr_check_turns(table) != 0) ||
        (input->weights == NULL && input->format == NULL && vr_check_for_weights(table) != 0))
        return -1;
    if (input->format == NULL)
        vr_check_warmup_comments(&grid);
    return vr_loading_add(loading, table);
}

const struct vr_reader vr_reader_table = {.name = "table", .read = read_table};
