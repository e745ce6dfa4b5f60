/* The posterior samples of MultiNest and PolyChord, which only their names tell from a table. */
#include <string.h>
#include <strings.h>

#include "io/read/weighted.h"

enum layout {
    WEIGHTED,   /* weight, -2 log likelihood, parameters */
    UNWEIGHTED, /* parameters, log likelihood */
    NO_POSTERIOR,
};

/* What the programs add to the root of a run. */
static const struct output {
    const char *suffix;
    enum layout layout;
    bool common; /* other files are named so too, so this one does not show what ROOT.txt is */
} outputs[] = {
    {"post_equal_weights.dat", UNWEIGHTED, false},
    {"_equal_weights.txt", WEIGHTED, false},
    {"_dead.txt", NO_POSTERIOR, false},
    {"_dead-birth.txt", NO_POSTERIOR, false},
    {"_phys_live.txt", NO_POSTERIOR, false},
    {"_phys_live-birth.txt", NO_POSTERIOR, false},
    {"phys_live-birth.txt", NO_POSTERIOR, false},
    {"dead-birth.txt", NO_POSTERIOR, false},
    {"phys_live.points", NO_POSTERIOR, false},
    {"live.points", NO_POSTERIOR, false},
    {"post_separate.dat", NO_POSTERIOR, false},
    {"ev.dat", NO_POSTERIOR, true},
    {"summary.txt", NO_POSTERIOR, true},
    {"_prior.txt", NO_POSTERIOR, true},
};

/* The kind of output that a file is named as, or NULL; and the file as if it were ROOT.txt. */
static const struct output *output_of(const struct vr_source *source, struct vr_source *root)
{
    const char *path = source->path != NULL ? source->path : "";

    *root = *source;
    if (vr_ends_with(path, ".gz"))
        path = vr_format(source->scope, "%.*s", (int)(strlen(path) - strlen(".gz")), path);
    for (const struct output *output = outputs; output < outputs + VR_LENGTH(outputs); output++)
        if (strlen(path) >= strlen(output->suffix) &&
            strcasecmp(path + strlen(path) - strlen(output->suffix), output->suffix) == 0) {
            root->path = vr_format(source->scope, "%.*s.txt",
                                   (int)(strlen(path) - strlen(output->suffix)), path);
            return output;
        }
    return NULL;
}

static bool has_sibling(const struct vr_source *source)
{
    const char *end = source->path != NULL ? strcasestr(vr_base_name(source->path), ".txt") : NULL;

    for (size_t i = 0; end != NULL && i < VR_LENGTH(outputs); i++)
        if (!outputs[i].common &&
            vr_existing_file(vr_format(source->scope, "%.*s%s", (int)(end - source->path),
                                       source->path, outputs[i].suffix),
                             source->scope) != NULL)
            return true;
    return false;
}

/* Whether a number is in Fortran's form 0.123E+04, with so many digits in each part. */
static bool has_digits(const char *number, size_t decimals, size_t exponent)
{
    static const char digits[] = "0123456789";

    if (!vr_starts_with(number, "0.") || strspn(number + 2, digits) != decimals || number[2] == '0')
        return false;
    number += 2 + decimals;
    return number[0] == 'E' && (number[1] == '+' || number[1] == '-') &&
           strspn(number + 2, digits) == exponent;
}

static bool detect(const struct vr_source *source, const struct vr_input *input)
{
    const char *first = vr_first_record(source);
    struct vr_meta settings = {.scope = source->scope};
    struct vr_source root;

    if (strspn(first, "0123456789-") == 0)
        return false;

    /* People give such names to files of their own. */
    const struct output *output = output_of(source, &root);
    if (output != NULL && output->layout == WEIGHTED)
        return vr_limit_in(vr_trimmed(source->scope, first, strcspn(first, " \t;|\n"))) == 1 ||
               vr_starts_with(first, "1,");
    if (output != NULL && output->common)
        return has_sibling(&root);
    if (output != NULL)
        return output->layout == UNWEIGHTED || vr_existing_file(root.path, source->scope) != NULL;

    /* A file that was moved still has its program's digits. */
    bool polychord = has_digits(first, 15, 3), multinest = has_digits(first, 18, 2);
    return has_sibling(source) ||
           ((polychord || multinest) && vr_find_side_file(source, input, ".paramnames") != NULL) ||
           (vr_read_side_settings(source, input, ".properties.ini", &settings) == 0 &&
            vr_meta_is(&settings, "sampler", "nested"));
}

/* MultiNest's add up to 1, and PolyChord's go up to about 1. */
static int check_weights(const struct vr_grid *grid, bool *equal)
{
    const double *weights = vr_table_load(grid->table, 0, grid->source->scope);

    *equal = true;
    for (size_t r = 0; weights != NULL && r < grid->table->rows; r++) {
        if (!(weights[r] >= 0 && weights[r] < 1.5))
            return vr_fail(
                grid->source->scope,
                "%s: row %zu starts with %g, which is no weight of a nested sampler; keep "
                "the name ROOTpost_equal_weights.dat for that file of MultiNest's, and "
                "read others with vr-cat --from getdist or --from table",
                grid->source->name, r + 1, weights[r]);
        *equal &= weights[r] == 1;
    }
    return weights == NULL ? -1 : 0;
}

/* The prior is not in the file, so the likelihood is a variable and there is no lp__. */
static struct vr_table *name_columns(const struct vr_grid *grid, const struct vr_strings *names,
                                     bool weighted, struct vr_scope *scope)
{
    const struct vr_table *raw = grid->table;
    struct vr_table *table = vr_table_with_rows_of(raw, scope);
    size_t first = weighted ? 2 : 0, others = weighted ? 2 : 1;
    bool equal = true;

    if (raw->width <= others || (names->count > 0 && names->count + others != raw->width)) {
        vr_fail(scope,
                "%s:%zu: %zu columns cannot be %sa likelihood and %s; give the .paramnames of "
                "this run, or read it with vr-cat --from table",
                grid->source->name, grid->first_line, raw->width, weighted ? "a weight, " : "",
                names->count > 0
                    ? vr_format(scope, "the %zu parameters of its .paramnames", names->count)
                    : "parameters");
        return NULL;
    }
    if (table == NULL || (weighted && check_weights(grid, &equal) != 0))
        return NULL;

    int status = 0;
    for (size_t j = 0; j < raw->width - others && status == 0; j++)
        status = vr_table_link(table,
                               names->count > 0 ? vr_format(scope, "%s", names->items[j])
                               : grid->named    ? vr_table_name(raw, first + j)
                                                : vr_format(scope, "x%zu", j + 1),
                               raw, first + j);
    if (status != 0 ||
        vr_table_link_scaled(table,
                             vr_table_find(table, "loglike") == VR_NONE ? "loglike" : "loglike__",
                             raw, weighted ? 1 : raw->width - 1, weighted ? -0.5 : 1) != 0 ||
        (!equal && vr_table_link(table, "weight__", raw, 0) != 0)) {
        vr_blame(scope, grid->source->name);
        return NULL;
    }
    vr_table_set_meta(table, "weights", equal ? NULL : "importance");
    return table;
}

static int read_nested(struct vr_source *source, struct vr_loading *loading)
{
    struct vr_parameters parameters = vr_parameters_new(source->scope);
    struct vr_grid grid = {.numbers_only = true};
    struct vr_source root;
    const struct output *output = output_of(source, &root);
    enum layout layout = output != NULL ? output->layout : WEIGHTED;

    if (layout == NO_POSTERIOR)
        return vr_fail(loading->scope,
                       "%s: this file of a nested sampler is not its posterior sample; give "
                       "%s alone, or read this with vr-cat --from table",
                       source->name, root.path);
    for (size_t i = 0; output != NULL && i < loading->input->path_count; i++)
        if (vr_starts_with(loading->input->paths[i], root.path))
            return vr_fail(loading->scope,
                           "%s: its rows are drawn from those of %s; give only one of them",
                           source->name, root.path);
    if (vr_read_paramnames(&root, loading->input, &parameters) != 0 ||
        vr_read_grid(&grid, source, loading) != 0)
        return -1;

    struct vr_table *table =
        name_columns(&grid, &parameters.names, layout == WEIGHTED, loading->scope);
    if (table == NULL)
        return -1;
    parameters.sampled.count = 0;
    vr_parameters_declare(&parameters, table, "nested");
    vr_declare_nested(table);
    return vr_loading_add(loading, table);
}

const struct vr_reader vr_reader_nested = {.name = "nested", .detect = detect, .read = read_nested};
