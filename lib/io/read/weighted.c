#include "io/read/weighted.h"

#include <math.h>

#include "base/list.h"
#include "base/number.h"
#include "io/table/metadata.h"
#include "io/table/own_names.h"

struct vr_parameters vr_parameters_new(struct vr_scope *scope)
{
    return (struct vr_parameters){
        .names.scope = scope, .sampled.scope = scope, .bounds.scope = scope, .temperature = 1};
}

static void add_end(struct vr_text *text, double end, const char *open)
{
    if (isfinite(end))
        vr_text_number(text, end);
    else
        vr_text_put(text, open);
}

void vr_parameters_limit(struct vr_parameters *parameters, const char *name, double lower,
                         double upper)
{
    struct vr_text text = {.scope = parameters->bounds.scope};

    add_end(&text, lower, "-Inf");
    vr_text_put(&text, ":");
    add_end(&text, upper, "Inf");
    if (isfinite(lower) || isfinite(upper))
        vr_meta_add(&parameters->bounds, name, "%s", vr_text_string(&text));
}

double vr_limit_in(const char *word)
{
    double value;

    return vr_cell_value(word, '.', &value) && strpbrk(word, "0123456789") != NULL ? value : NAN;
}

int vr_read_paramnames(const struct vr_source *chain, const struct vr_input *input,
                       struct vr_parameters *parameters)
{
    struct vr_scope *scope = parameters->names.scope;
    struct vr_side_file names, ranges;

    if (vr_read_side_file(vr_find_side_file(chain, input, ".paramnames"), &names, scope) != 0 ||
        vr_read_side_file(vr_find_side_file(chain, input, ".ranges"), &ranges, scope) != 0)
        return -1;
    for (size_t i = 0; i < names.lines.count; i++) {
        struct vr_strings words = vr_words(names.lines.items[i], scope);

        if (words.count == 0)
            continue;
        bool derived = vr_ends_with(words.items[0], "*") && words.items[0][1] != '\0';
        vr_strings_add(&parameters->names,
                       vr_trimmed(scope, words.items[0], strlen(words.items[0]) - derived));
        if (!derived)
            vr_strings_add(&parameters->sampled, words.items[0]);
    }
    /* Other programs write these files too, and never mark a derived parameter. */
    if (parameters->sampled.count == parameters->names.count)
        parameters->sampled.count = 0;
    for (size_t i = 0; i < ranges.lines.count; i++) {
        struct vr_strings words = vr_words(ranges.lines.items[i], scope);

        if (words.count >= 3)
            vr_parameters_limit(parameters, words.items[0], vr_limit_in(words.items[1]),
                                vr_limit_in(words.items[2]));
    }
    return vr_check_memory(scope);
}

/* The chain's own header comes before any side file. */
static struct vr_table *name_columns(const struct vr_grid *grid, const struct vr_strings *names,
                                     const char *second, struct vr_scope *scope)
{
    const struct vr_table *raw = grid->table;
    struct vr_table *table = vr_table_with_rows_of(raw, scope);
    size_t weight = grid->indexed;
    bool headed = grid->named && raw->width > weight &&
                  strncasecmp(vr_table_name(raw, weight), "weight", strlen("weight")) == 0;

    if (raw->width < weight + 3 ||
        (!headed && names->count > 0 && names->count + weight + 2 != raw->width)) {
        vr_fail(scope,
                "%s:%zu: %zu columns cannot be a weight, a log density and %s; give the "
                ".paramnames of this run, or read it with vr-cat --from table",
                grid->source->name, grid->first_line, raw->width,
                names->count > 0
                    ? vr_format(scope, "the %zu parameters of its .paramnames", names->count)
                    : "parameters");
        return NULL;
    }
    for (size_t j = weight + 1; table != NULL && j < raw->width; j++) {
        size_t place = j - weight - 1;
        const char *name = headed             ? vr_table_name(raw, j)
                           : place == 0       ? second
                           : names->count > 0 ? vr_format(scope, "%s", names->items[place - 1])
                                              : vr_format(scope, "x%zu", place);

        if (vr_table_link(table, name, raw, j) != 0) {
            vr_blame(scope, grid->source->name);
            return NULL;
        }
    }
    return table;
}

/* A sampled parameter without a column shows that the side file is of another run. */
static void declare_state(const struct vr_table *table, const struct vr_strings *sampled)
{
    VR_LOCAL(local, table->scope);
    struct vr_text state = {.scope = &local};

    for (size_t i = 0; i < sampled->count; i++) {
        if (vr_table_find(table, sampled->items[i]) == VR_NONE) {
            vr_table_remark(
                table, "warning",
                "%s lacks '%s', which its side file says was sampled; are they of one run?",
                vr_table_source(table), sampled->items[i]);
            return;
        }
        vr_list_add_name(&state, sampled->items[i]);
    }
    vr_table_set_meta(table, "state", state.bytes);
}

static void declare_bounds(const struct vr_table *table, const struct vr_meta *bounds)
{
    VR_LOCAL(local, table->scope);
    struct vr_text list = {.scope = &local};

    for (const struct vr_entry *bound = bounds->entries;
         bound != NULL && bound < bounds->entries + bounds->count; bound++)
        if (vr_table_find(table, bound->key) != VR_NONE)
            vr_list_add_name(&list, vr_format(&local, "%s:%s", bound->key, bound->value));
    vr_table_set_meta(table, "bounds", list.bytes);
}

void vr_parameters_declare(const struct vr_parameters *parameters, const struct vr_table *table,
                           const char *sampler)
{
    table->chains[0].origin->unnamed = false;
    vr_table_set_meta(table, "sampler", sampler);
    vr_declare_all_variables(table);
    declare_state(table, &parameters->sampled);
    declare_bounds(table, &parameters->bounds);
}

void vr_declare_nested(const struct vr_table *table)
{
    vr_table_set_meta(table, "sampler", "nested");
    vr_table_remark(table, "note",
                    "nested samples are no Markov chain, so drop no burn-in, and ignore R-hat and "
                    "the ESS; the errors leave out the chance in the weights themselves, which "
                    "only the spread of several runs shows");
}

struct vr_table *vr_weighted_chain(const struct vr_grid *grid,
                                   const struct vr_parameters *parameters, const char *sampler,
                                   const char *second, struct vr_scope *scope)
{
    struct vr_table *table = name_columns(grid, &parameters->names, second, scope);
    size_t weight = grid->indexed;
    int counts = table != NULL ? vr_holds_counts(grid->table, weight) : -1;

    if (counts < 0)
        return NULL;
    if (vr_table_link_scaled(table, "lp__", grid->table, weight + 1, -1) != 0 ||
        vr_table_link(table, "weight__", grid->table, weight) != 0) {
        vr_blame(scope, grid->source->name);
        return NULL;
    }
    /* Nested samplers write other weights, beside a multiple of the likelihood alone. */
    struct vr_parameters declared = *parameters;
    declared.sampled.count = counts ? declared.sampled.count : 0;
    vr_parameters_declare(&declared, table, sampler);
    vr_table_set_meta(table, "weights", counts ? "counts" : "importance");
    if (!counts)
        vr_table_remark(table, "note",
                        "the weights are not whole numbers, and are taken for importance weights");
    if (parameters->temperature != 1)
        vr_table_remark(
            table, "warning",
            "%s was run at temperature %g, so these are not posterior means; reweight it first",
            grid->source->name, parameters->temperature);
    return table;
}
