/* The logs of BEAST, RevBayes and MrBayes. Their densities depend on a tree that is not there. */
#include <string.h>

#include "io/read/hidden_weights.h"
#include "io/read/labels.h"
#include "io/read/reader.h"
#include "io/table/metadata.h"
#include "io/table/own_names.h"

static const char *program_of(const struct vr_source *source)
{
    static const struct {
        const char *header, *program;
    } logs[] = {
        {"state\t", "beast"},
        {"Sample\t", "beast"},
        {"Gen\t", "mrbayes"},
        {"Iteration\tPosterior\t", "revbayes"},
        {"Iteration\tReplicate_ID\t", "revbayes"},
    };
    const char *header = vr_first_record(source);

    for (size_t i = 0; i < VR_LENGTH(logs); i++)
        if (vr_starts_with(header, logs[i].header))
            return logs[i].program;
    return NULL;
}

static bool detect(const struct vr_source *source, const struct vr_input *input)
{
    (void)input;
    return program_of(source) != NULL;
}

static int read_log(struct vr_source *source, struct vr_loading *loading)
{
    const char *program = program_of(source);
    struct vr_grid grid = {
        .names_may_repeat = true,
        .ragged_remedy =
            "log no vector of varying length, or remove the row if a stopped run cut it",
    };

    if (vr_read_grid(&grid, source, loading) != 0)
        return -1;
    vr_table_set_meta(grid.table, "sampler", program);
    vr_declare_all_variables(grid.table);

    /* Other tables start with a column called state or Sample too. */
    struct vr_table *table = vr_follow_labels(&grid, true, loading->scope);
    if (table == NULL || (loading->input->weights == NULL && loading->input->format == NULL &&
                          vr_check_for_weights(table) != 0))
        return -1;
    return vr_loading_add(loading, table);
}

const struct vr_reader vr_reader_phylo = {.name = "phylo", .detect = detect, .read = read_log};
