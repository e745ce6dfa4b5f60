/* Cobaya's chains, whose header is a comment, with the root.updated.yaml that it writes. */
#include "base/number.h"
#include "io/read/weighted.h"

enum { DEEPEST_KEY = 4 };

/* The keys down to the current line of a YAML file in block style. */
struct path {
    const char *keys[DEEPEST_KEY];
    size_t indents[DEEPEST_KEY], depth;
};

static bool detect(const struct vr_source *source, const struct vr_input *input)
{
    VR_LOCAL(local, source->scope);
    const char *line = source->ahead + strspn(source->ahead, " \t\r\n#,;\"");
    struct vr_strings words = {.scope = &local};

    (void)input;
    vr_strings_split(&words, vr_trimmed(&local, line, vr_min(strcspn(line, "\n"), 200)), " \t,;\"");
    return words.count > 2 && vr_equal(words.items[0], "weight") &&
           vr_equal(words.items[1], "minuslogpost");
}

/* Follow one line. Returns the value of its key, or NULL if it has none or lies too deep. */
static const char *step_into(struct path *path, const char *line, struct vr_scope *scope)
{
    size_t indent = strspn(line, " ");
    const char *key = line + indent, *colon = strchr(key, ':');

    if (colon == NULL || *key == '#' || *key == '-')
        return NULL;
    while (path->depth > 0 && path->indents[path->depth - 1] >= indent)
        path->depth--;
    if (path->depth == DEEPEST_KEY)
        return NULL;

    size_t quoted = colon - key > 2 && strchr("'\"", *key) != NULL;
    path->keys[path->depth] =
        vr_printable(scope, vr_trimmed(scope, key + quoted, (size_t)(colon - key) - 2 * quoted));
    path->indents[path->depth++] = indent;
    return vr_trimmed(scope, colon + 1, strcspn(colon + 1, "#"));
}

/* The flow style of older files: prior: {min: 0, max: 1} */
static void add_flow(struct vr_meta *prior, const char *value)
{
    struct vr_strings pairs = {.scope = prior->scope};

    vr_strings_split(&pairs, value, "{},");
    for (size_t i = 0; i < pairs.count; i++)
        vr_meta_add_line(prior, pairs.items[i], ':');
}

/* A uniform prior, which is the default, may be given by SciPy's loc and scale instead. */
static void bound_by_prior(struct vr_parameters *parameters, const struct vr_meta *prior)
{
    const char *lower = vr_meta_get(prior, "min"), *upper = vr_meta_get(prior, "max");
    const char *loc = vr_meta_get(prior, "loc"), *scale = vr_meta_get(prior, "scale");
    bool uniform = vr_meta_get(prior, "dist") == NULL || vr_meta_is(prior, "dist", "uniform");
    double start, width;

    if (uniform && loc != NULL && scale != NULL && vr_parse_double(loc, &start) &&
        vr_parse_double(scale, &width)) {
        lower = loc;
        upper = vr_format(prior->scope, "%.17g", start + width);
    }
    if (parameters->sampled.count > 0)
        vr_parameters_bound(parameters, parameters->sampled.items[parameters->sampled.count - 1],
                            lower, upper);
}

/* A parameter was sampled if it has a prior. */
static void read_settings(const struct vr_side_file *file, struct vr_parameters *parameters,
                          double *temperature)
{
    struct vr_scope *scope = file->lines.scope;
    struct vr_meta prior = {.scope = scope};
    struct path path = {0};

    for (size_t i = 0; i < file->lines.count; i++) {
        const char *value = step_into(&path, file->lines.items[i], scope);

        if (value == NULL || path.depth < 3)
            continue;
        if (path.depth == 3 && vr_equal(path.keys[0], "sampler") &&
            vr_equal(path.keys[2], "temperature") && !vr_parse_double(value, temperature))
            *temperature = 1;
        if (!vr_equal(path.keys[0], "params") || !vr_equal(path.keys[2], "prior") ||
            vr_equal(value, "null"))
            continue;
        if (path.depth == 3) {
            bound_by_prior(parameters, &prior);
            prior.count = 0;
            vr_strings_add(&parameters->sampled, path.keys[1]);
            add_flow(&prior, value);
        } else {
            vr_meta_add(&prior, path.keys[3], "%s", value);
        }
    }
    bound_by_prior(parameters, &prior);
}

/* The sampled parameters come first. If not all were found, lp__ is not their log density. */
static bool lead_the_columns(const struct vr_strings *sampled, const struct vr_grid *grid)
{
    size_t first = grid->indexed + 2U;

    for (size_t i = 0; i < sampled->count; i++) {
        size_t column = vr_table_find(grid->table, sampled->items[i]);

        if (column != VR_NONE && (column < first || column >= first + sampled->count))
            return false;
    }
    return true;
}

static int read_cobaya(struct vr_source *source, struct vr_loading *loading)
{
    struct vr_parameters parameters = vr_parameters_new(source->scope);
    struct vr_grid grid = {.numbers_only = true, .names_may_repeat = true};
    const char *path = vr_find_side_file(source, loading->input, ".updated.yaml");
    struct vr_side_file settings;
    double temperature = 1;

    if (vr_read_side_file(path, &settings, source->scope) != 0 ||
        (path == NULL && vr_read_paramnames(source, loading->input, &parameters) != 0) ||
        vr_read_grid(&grid, source, loading) != 0)
        return -1;
    if (!grid.named)
        return vr_fail(loading->scope,
                       "%s:%zu: the rows have %zu cells, and the header another number of names; "
                       "give a chain as Cobaya wrote it",
                       source->name, grid.first_line, grid.table->width);
    if (path != NULL)
        read_settings(&settings, &parameters, &temperature);
    if (!lead_the_columns(&parameters.sampled, &grid))
        parameters.sampled.count = 0;
    if (temperature != 1)
        vr_table_remark(
            grid.table, "warning",
            "%s was run at temperature %g, so these are not posterior means; let Cobaya "
            "reweight it first",
            source->name, temperature);
    return vr_loading_add(
        loading, vr_weighted_chain(&grid, &parameters, "cobaya", "minuslogpost", loading->scope));
}

const struct vr_reader vr_reader_cobaya = {.name = "cobaya", .detect = detect, .read = read_cobaya};
