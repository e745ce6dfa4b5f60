/* CosmoSIS: a comment of names, #key=value lines, the run's ini files behind ##, and the rows. */
#include <math.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>

#include "io/read/cautions.h"
#include "io/read/weighted.h"
#include "io/table/arrange.h"
#include "io/table/weights.h"

static const char *const chain_samplers[] = {"metropolis", "emcee", "zeus",
                                             "kombine",    "pymc",  NULL};
static const char *const nested_samplers[] = {"multinest", "polychord", "nautilus", "dynesty",
                                              NULL};
static const char *const searchers[] = {"grid", "gridmax", "maxlike", "minuit", "apriori", "list",
                                        "star", "snake",   "fisher",  "test",   NULL};
static const char *const weight_names[] = {"weight", "log_weight", "old_weight", "old_log_weight",
                                           NULL};

struct run {
    struct vr_grid grid;
    struct vr_meta head, tail;     /* the settings above the rows, and below */
    struct vr_meta values, priors; /* the ini files, by section--name in lower case */
    const char *sampler;
    struct vr_loading *loading;
};

static bool detect(const struct vr_source *source, const struct vr_input *input)
{
    const char *sampler = strstr(source->ahead, "\n#sampler=");

    (void)input;
    return strstr(source->ahead, "\n#n_varied=") != NULL ||
           (sampler != NULL &&
            memmem(source->ahead, (size_t)(sampler - source->ahead), "--", 2) != NULL);
}

/* In lower case, and with blanks for tabs. */
static const char *folded(const char *text, size_t length, struct vr_scope *scope)
{
    struct vr_text plain = {.scope = scope};

    for (size_t i = 0; i < length; i++)
        vr_text_add(&plain,
                    &(char){(char)(text[i] == '\t'                    ? ' '
                                   : text[i] >= 'A' && text[i] <= 'Z' ? text[i] - 'A' + 'a'
                                                                      : text[i])},
                    1);
    return vr_printable(scope, vr_text_string(&plain));
}

/* In any case, since CosmoSIS ignores that in names. */
static size_t find_column(const struct vr_table *table, const char *name)
{
    for (size_t j = table->width; j-- > 0;)
        if (strcasecmp(vr_table_name(table, j), name) == 0)
            return j;
    return VR_NONE;
}

static int read_comments(struct run *run)
{
    const struct vr_grid *grid = &run->grid;
    struct vr_scope *scope = grid->source->scope;
    struct vr_meta *ini = NULL;
    const char *section = "";

    for (size_t i = 0; i < grid->mark_count; i++) {
        const char *text = grid->marks[i].text;
        bool above = grid->marks[i].rows_before == 0;

        if (text == NULL || (!above && vr_starts_with(text, "sampler=")))
            return vr_fail(scope,
                           "%s:%zu: another run starts here; give the runs as separate files",
                           grid->source->name, grid->marks[i].line);

        const char *line = text + strspn(text, "# \t");
        size_t length = strcspn(line, "#;");
        while (length > 0 && strchr(", \t", line[length - 1]) != NULL) /* a spreadsheet's padding */
            length--;
        line = folded(line, length, scope);
        if (*text != '#')
            vr_meta_add_line(above ? &run->head : &run->tail, line, '=');
        else if (vr_starts_with(line, "start_of_") || vr_starts_with(line, "end_of_"))
            ini = vr_equal(line, "start_of_values_ini")   ? &run->values
                  : vr_equal(line, "start_of_priors_ini") ? &run->priors
                                                          : NULL;
        else if (*line == '[')
            section = vr_trimmed(scope, line + 1, strcspn(line + 1, "]"));
        else if (ini != NULL && text[1 + strspn(text + 1, " ")] != '#')
            vr_meta_add_line(ini, vr_format(scope, "%s--%s", section, line), '=');
    }
    run->sampler = vr_meta_get(&run->head, "sampler");
    return vr_check_memory(scope);
}

/* A varied value is "lower start upper", and its prior may narrow that. False if it is not there.
 */
static bool add_limits(const struct run *run, const char *name, struct vr_parameters *parameters)
{
    VR_LOCAL(local, run->values.scope);
    const char *key = folded(name, strlen(name), &local), *value = vr_meta_get(&run->values, key),
               *law = vr_meta_get(&run->priors, key);
    const struct vr_strings range = vr_words(value != NULL ? value : "", &local),
                            prior = vr_words(law != NULL ? law : "", &local);

    if (range.count != 3)
        return false;

    double lower = vr_limit_in(range.items[0]), upper = vr_limit_in(range.items[2]);
    if (prior.count == 3 && (vr_starts_with(law, "uni") || vr_starts_with(law, "one"))) {
        lower = fmax(lower, vr_limit_in(prior.items[1]));
        upper = fmin(upper, vr_limit_in(prior.items[2]));
    } else if (prior.count > 0 && vr_starts_with(law, "exp")) {
        lower = fmax(lower, 0);
    }
    if (lower < upper)
        vr_parameters_limit(parameters, name, lower, upper);
    return lower < upper;
}

static int describe_parameters(const struct run *run, const struct vr_table *table)
{
    struct vr_scope *scope = run->head.scope;
    struct vr_parameters parameters = vr_parameters_new(scope);
    struct vr_strings unknown = {.scope = scope};
    size_t varied = 0;

    if (vr_meta_count(&run->head, "n_varied", 0, table->width, &varied, scope) != 0)
        return vr_fail(scope, "%s: %s", vr_table_source(table), scope->context->message);
    /* The sampled parameters come first, unless someone has moved the columns. */
    for (size_t j = 0; j < varied; j++)
        if (strstr(vr_table_name(table, j), "--") == NULL)
            varied = 0;
    for (size_t j = 0; j < (varied > 0 ? varied : table->width); j++) {
        const char *name = vr_table_name(table, j);

        if (varied > 0)
            vr_strings_add(&parameters.sampled, name);
        if (!add_limits(run, name, &parameters) && varied > 0)
            vr_strings_add(&unknown, name);
    }
    if (unknown.count > 0 && parameters.bounds.count > 0)
        vr_table_remark(
            table, "warning",
            "%s does not give the limits of %.200s; declare all the bounds with vr-cat --bounds",
            vr_table_source(table), vr_strings_join(&unknown, ", ", scope));
    vr_parameters_declare(&parameters, table, "cosmosis");
    if (vr_among(run->sampler, nested_samplers))
        vr_declare_nested(table);
    return 0;
}

/* Some samplers write their whole sample again and again, and at the end say how long the last is.
 */
static int find_first_row(const struct run *run, size_t *first)
{
    const struct vr_table *raw = run->grid.table;
    struct vr_scope *scope = run->head.scope;
    size_t count = raw->rows;

    if (vr_meta_count(&run->tail, "nsample", 1, SIZE_MAX >> 11, &count, scope) != 0)
        return vr_fail(scope, "%s: %s", vr_table_source(raw), scope->context->message);
    *first = raw->rows - vr_min(count, raw->rows);
    if (count > raw->rows)
        vr_table_remark(raw, "warning",
                        "%s has %zu rows, where its nsample promises %zu; give the whole file",
                        vr_table_source(raw), raw->rows, count);
    else if (*first > 0)
        vr_table_remark(raw, "note",
                        "%s: its last %zu rows are the final sample; the %zu above are left out",
                        vr_table_source(raw), count, *first);
    else if (vr_meta_get(&run->tail, "nsample") == NULL &&
             (vr_equal(run->sampler, "multinest") || vr_equal(run->sampler, "polychord")))
        vr_table_remark(raw, "warning",
                        "%s lacks its closing #nsample line, so its rows may be of early stages "
                        "of the run and no posterior sample; let the run finish",
                        vr_table_source(raw));
    return 0;
}

/* The weight, times that of the run which an importance sampler started from. */
static int add_weights(struct vr_table *table, const struct vr_table *rows)
{
    VR_LOCAL(local, table->scope);
    double *logarithms = NULL;

    for (size_t i = 0; weight_names[i] != NULL; i += 2) {
        size_t plain = find_column(rows, weight_names[i]);
        size_t column = plain != VR_NONE ? plain : find_column(rows, weight_names[i + 1]);

        if (column == VR_NONE)
            continue;
        if (i == 0 && plain != VR_NONE && find_column(rows, "old_weight") == VR_NONE &&
            find_column(rows, "old_log_weight") == VR_NONE) {
            vr_table_set_meta(table, "weights", "importance");
            return vr_table_link(table, "weight__", rows, plain);
        }

        const double *values = vr_table_load(rows, column, &local);
        if (values == NULL ||
            (logarithms == NULL && (logarithms = VR_NEW(&local, double, rows->rows)) == NULL))
            return -1;
        for (size_t r = 0; r < rows->rows; r++)
            logarithms[r] += plain != VR_NONE ? log(values[r]) : values[r];
    }
    return logarithms == NULL ? 0 : vr_add_log_weights(table, logarithms, true);
}

static bool is_weight(const char *name, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);

    return vr_among(folded(name, strlen(name), &local), weight_names);
}

/* Any other column of text is only left out. */
static int check_own_columns(const struct vr_grid *grid)
{
    for (size_t j = 0; j < grid->table->width; j++) {
        const char *name = vr_table_name(grid->table, j);

        if (grid->levels[j] != NULL &&
            (is_weight(name, grid->source->scope) || j == find_column(grid->table, "post") ||
             strstr(name, "--") != NULL))
            return vr_fail(grid->source->scope,
                           "%s:%zu: column '%s' holds text; give a chain as CosmoSIS wrote it",
                           grid->source->name, grid->first_line, name);
    }
    return 0;
}

/* A point at which the pipeline failed has no weight, and may hold NaN or -Inf. */
static struct vr_table *without_weightless(struct vr_table *table)
{
    VR_LOCAL(local, table->scope);
    size_t column = vr_table_find(table, "weight__"), kept = 0;

    if (column == VR_NONE)
        return table;

    const double *weights = vr_table_load(table, column, &local);
    size_t *order = VR_NEW(&local, size_t, table->rows);
    if (weights == NULL || order == NULL)
        return NULL;
    for (size_t r = 0; r < table->rows; r++)
        if (weights[r] != 0)
            order[kept++] = r;
    if (kept == 0 || kept == table->rows)
        return table;

    struct vr_table *rest = vr_table_gather(table, order, kept, table->scope);
    return rest == NULL || vr_table_add_chain(rest, kept, table->chains[0].origin) != 0 ? NULL
                                                                                        : rest;
}

/* Some of the rows, with weight__ and lp__. */
static struct vr_table *take_draws(const struct run *run, size_t first, size_t count)
{
    struct vr_scope *scope = run->loading->scope;
    const struct vr_table *raw = run->grid.table;
    struct vr_table *rows = vr_table_with_columns_of(raw, scope), *table;
    size_t post = find_column(raw, "post");
    int status = 0;

    if (rows == NULL || vr_table_take(rows, raw, first, count) != 0 ||
        vr_table_add_chain(rows, count, raw->chains[0].origin) != 0 ||
        (table = vr_table_with_rows_of(rows, scope)) == NULL)
        return NULL;
    for (size_t j = 0; j < raw->width && status == 0; j++) {
        const char *name = vr_table_name(raw, j);

        if (run->grid.levels[j] != NULL)
            vr_table_remark(raw, "note", "left out, as text: %s", name);
        else if (!is_weight(name, scope))
            status = vr_table_link(table, name + (*name == '#' && name[1] != '\0'), rows, j);
    }
    if (status != 0 || (post != VR_NONE && vr_table_link(table, "lp__", rows, post) != 0)) {
        vr_blame(scope, vr_table_source(raw));
        return NULL;
    }
    return add_weights(table, rows) != 0 ? NULL : table;
}

static int check_sampler(const struct run *run, const struct vr_table *table)
{
    bool weighted = vr_table_find(table, "weight__") != VR_NONE;

    if (vr_among(run->sampler, searchers))
        return vr_fail(table->scope,
                       "%s: the rows of CosmoSIS's %s sampler are not posterior draws; give the "
                       "output of another, or read it as a plain table with vr-cat --from table",
                       vr_table_source(table), run->sampler);
    if (!weighted && vr_among(run->sampler, nested_samplers))
        return vr_fail(table->scope,
                       "%s: the rows of %s need weights, and no column is named weight or "
                       "log_weight; give the whole file",
                       vr_table_source(table), run->sampler);
    if (!weighted && !vr_among(run->sampler, chain_samplers))
        vr_table_remark(
            table, "warning",
            "%s names no sampler that vr knows; check that its rows are posterior draws",
            vr_table_source(table));
    return 0;
}

static int read_cosmosis(struct vr_source *source, struct vr_loading *loading)
{
    struct vr_scope *scope = source->scope;
    struct run run = {.grid = {.names_lead = true},
                      .head.scope = scope,
                      .tail.scope = scope,
                      .values.scope = scope,
                      .priors.scope = scope,
                      .loading = loading};
    size_t first, walkers = 1;

    if (vr_read_grid(&run.grid, source, loading) != 0)
        return -1;
    if (!run.grid.named)
        return vr_fail(scope,
                       "%s:%zu: the rows have %zu cells, and the first line does not name as many; "
                       "give a chain as CosmoSIS wrote it",
                       source->name, run.grid.first_line, run.grid.table->width);
    if (check_own_columns(&run.grid) != 0 || read_comments(&run) != 0 ||
        find_first_row(&run, &first) != 0)
        return -1;

    size_t rows = run.grid.table->rows - first;
    if (loading->input->walkers == 0 &&
        vr_meta_count(&run.head, "walkers", 1, rows, &walkers, scope) != 0)
        return vr_fail(scope, "%s: %s", source->name, scope->context->message);
    if (rows % walkers != 0)
        vr_table_remark(run.grid.table, "note",
                        "%s: its last step has only %zu of the %zu walkers, and is left out",
                        source->name, rows % walkers, walkers);

    struct vr_table *table = take_draws(&run, first, rows - rows % walkers);
    if (table == NULL || check_sampler(&run, table) != 0 || describe_parameters(&run, table) != 0 ||
        (walkers == 1 && loading->input->walkers == 0 && vr_check_turns(table) != 0))
        return -1;
    return vr_loading_add(loading, walkers > 1 ? vr_deal_rows(table, walkers, loading->scope)
                                               : without_weightless(table));
}

const struct vr_reader vr_reader_cosmosis = {
    .name = "cosmosis", .detect = detect, .read = read_cosmosis};
