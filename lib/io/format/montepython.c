/* MontePython's chains, DATE_STEPS__NUMBER.txt, with the log.param of their folder. */
#include <fnmatch.h>
#include <math.h>

#include "base/number.h"
#include "io/read/weighted.h"

#define UPDATE_MARK "accepted steps: update proposal"

enum { NO_LIMIT = -1 };
enum { LOWER = 1, UPPER, STEP, SCALE, ROLE, FIELDS }; /* of a parameter in log.param */

static bool detect(const struct vr_source *source, const struct vr_input *input)
{
    (void)input;
    return fnmatch("20[0-9][0-9]-*_*__[0-9]*.txt*", vr_base_name(source->name), FNM_CASEFOLD) ==
               0 ||
           strstr(source->ahead, UPDATE_MARK) != NULL;
}

/* The .paramnames leave out some characters, so that 100*theta_s is 100theta_s there. */
static const char *column_name(const char *name, struct vr_scope *scope)
{
    struct vr_strings pieces = {.scope = scope};

    vr_strings_split(&pieces, name, "$*&");
    return vr_strings_join(&pieces, "", scope);
}

/* A parameter with a step of 0 is fixed. */
static bool is_sampled(const char *const *fields)
{
    return !vr_starts_with(fields[ROLE], "derived") && vr_limit_in(fields[STEP]) != 0;
}

/* Lines such as data.parameters['omega_b'] = [2.2, None, None, 0.02, 0.01, 'cosmo'] */
static int read_settings(const struct vr_source *chain, struct vr_parameters *parameters,
                         struct vr_strings *scaled, struct vr_strings *doubtful)
{
    struct vr_scope *scope = chain->scope;
    const char *path = chain->path != NULL ? chain->path : "";
    struct vr_side_file file;

    path = vr_format(scope, "%.*slog.param", (int)(vr_base_name(path) - path), path);
    if (vr_read_side_file(chain->path != NULL ? vr_existing_file(path, scope) : NULL, &file,
                          scope) != 0)
        return -1;
    parameters->sampled.count = 0;
    for (size_t i = 0; i < file.lines.count; i++) {
        struct vr_strings words = {.scope = scope};
        double scale;

        vr_strings_split(&words, file.lines.items[i], "[]'\"=, \t");
        if (words.count < 2 + FIELDS || !vr_equal(words.items[0], "data.parameters"))
            continue;

        const char *name = column_name(words.items[1], scope), *const *fields = words.items + 2;
        double limits[2];

        for (size_t e = 0; e < 2; e++) {
            limits[e] = vr_limit_in(fields[LOWER + e]);
            if (limits[e] == NO_LIMIT && !vr_equal(fields[LOWER + e], "-1"))
                vr_strings_add(doubtful, name);
            limits[e] = limits[e] == NO_LIMIT ? NAN : limits[e];
        }
        vr_parameters_limit(parameters, name, limits[0], limits[1]);
        if (is_sampled(fields) && parameters->names.count > 0)
            vr_strings_add(&parameters->sampled, name);
        if (vr_parse_double(fields[SCALE], &scale) && scale != 1)
            vr_strings_add(scaled, vr_format(scope, "%s in units of %g", name, scale));
    }
    return 0;
}

/* Parts of MontePython compare a limit with -1 as text, and so keep to one that is written -1.0. */
static int warn_of_limit(const struct vr_table *table, const char *name)
{
    VR_LOCAL(local, table->scope);
    size_t column = vr_table_find(table, name);
    double least = INFINITY, most = -INFINITY;

    if (column == VR_NONE)
        return 0;

    const double *values = vr_table_load(table, column, &local);
    for (size_t r = 0; values != NULL && r < table->rows; r++) {
        least = fmin(least, values[r] - NO_LIMIT);
        most = fmax(most, values[r] - NO_LIMIT);
    }
    if (least * most >= 0 && fmin(fabs(least), fabs(most)) < (most - least) / 2)
        vr_table_remark(table, "warning",
                        "the limit -1.0 of '%s' in log.param is taken to mean none, but the draws "
                        "stop near it; if the run kept to it, declare it with vr-cat --bounds",
                        name);
    return values == NULL ? -1 : 0;
}

/* Until the proposal last changed, the chain was not Markovian. */
static int warn_of_updates(const struct vr_grid *grid, const struct vr_table *table)
{
    const double *weights = vr_table_load(grid->table, 0, grid->source->scope);
    size_t rows = 0;
    double steps = 0;

    for (size_t i = 0; i < grid->mark_count; i++)
        if (grid->marks[i].text != NULL && strstr(grid->marks[i].text, UPDATE_MARK) != NULL)
            rows = grid->marks[i].rows_before;
    for (size_t r = 0; weights != NULL && r < rows; r++)
        steps += weights[r];
    if (steps > 0)
        vr_table_remark(table, "note",
                        "%s: its proposal was tuned until step %.0f of the file; MontePython drops "
                        "those steps, as vr-cat --burn %.0f does",
                        grid->source->name, steps, steps);
    return weights == NULL ? -1 : 0;
}

static int read_montepython(struct vr_source *source, struct vr_loading *loading)
{
    struct vr_parameters parameters = vr_parameters_new(source->scope);
    struct vr_strings scaled = {.scope = source->scope}, doubtful = {.scope = source->scope};
    struct vr_grid grid = {.numbers_only = true};

    if (vr_read_paramnames(source, loading->input, &parameters) != 0 ||
        read_settings(source, &parameters, &scaled, &doubtful) != 0 ||
        vr_read_grid(&grid, source, loading) != 0)
        return -1;

    struct vr_table *table =
        vr_weighted_chain(&grid, &parameters, "montepython", "minusloglike", loading->scope);
    if (table == NULL || warn_of_updates(&grid, table) != 0)
        return -1;
    for (size_t i = 0; i < doubtful.count; i++)
        if (warn_of_limit(table, doubtful.items[i]) != 0)
            return -1;
    vr_table_remark(table, "note", "values are as MontePython stores them: %.500s",
                    scaled.count > 0 ? vr_strings_join(&scaled, ", ", source->scope)
                                     : "in units of the scales in log.param");
    return vr_loading_add(loading, table);
}

const struct vr_reader vr_reader_montepython = {
    .name = "montepython", .detect = detect, .read = read_montepython};
