/* Cobaya's chains, whose header is a comment, with the root.updated.yaml that it writes. */
#include "base/number.h"
#include "io/read/weighted.h"

#define NO_BREAK_SPACE "\xC2\xA0"

enum { DEEPEST_KEY = 4 };

/* The keys down to the current line of a YAML file in block style. */
struct path {
    const char *keys[DEEPEST_KEY];
    size_t indents[DEEPEST_KEY], depth;
};

static bool detect(const struct vr_source *source, const struct vr_input *input)
{
    VR_LOCAL(local, source->scope);
    const char *line = source->ahead + strspn(source->ahead, " \t\r\n#,;\"" NO_BREAK_SPACE);
    struct vr_strings words = {.scope = &local};

    (void)input;
    vr_strings_split(&words, vr_trimmed(&local, line, vr_min(strcspn(line, "\n"), 200)),
                     " \t,;\"" NO_BREAK_SPACE);
    return words.count > 2 && vr_equal(words.items[0], "weight") &&
           vr_equal(words.items[1], "minuslogpost");
}

/* A key or a value, without the blanks and quotes around it. */
static const char *bare(const char *text, size_t length, struct vr_scope *scope)
{
    static const char wrapping[] = " \t'\"" NO_BREAK_SPACE;
    size_t start = 0;

    while (start < length && strchr(wrapping, text[start]) != NULL)
        start++;
    while (length > start && strchr(" \t'\"", text[length - 1]) != NULL)
        length--;
    return vr_printable(scope, vr_trimmed(scope, text + start, length - start));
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
    path->keys[path->depth] = bare(key, (size_t)(colon - key), scope);
    path->indents[path->depth++] = indent;
    return bare(colon + 1, strcspn(colon + 1, "#"), scope);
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

struct settings {
    struct vr_parameters parameters;
    struct vr_meta derived; /* by name */
};

/* A parameter was sampled if it has a prior. */
static void read_settings(const struct vr_side_file *file, struct settings *settings)
{
    struct vr_scope *scope = file->lines.scope;
    struct vr_meta prior = {.scope = scope};
    struct path path = {0};

    for (size_t i = 0; i < file->lines.count; i++) {
        const char *value = step_into(&path, file->lines.items[i], scope);

        if (value == NULL || path.depth < 3 || vr_equal(value, "null"))
            continue;

        const char *owner = path.keys[1], *key = path.keys[2];
        if (vr_equal(path.keys[0], "sampler") && vr_equal(key, "temperature"))
            vr_parse_double(value, &settings->parameters.temperature);
        if (!vr_equal(path.keys[0], "params"))
            continue;
        if (vr_equal(key, "derived")) {
            vr_meta_add(&settings->derived, owner, "%s", value);
        } else if (vr_equal(key, "prior") && path.depth == 3) {
            bound_by_prior(&settings->parameters, &prior);
            prior.count = 0;
            vr_strings_add(&settings->parameters.sampled, owner);
            add_flow(&prior, value);
        } else if (vr_equal(key, "prior")) {
            vr_meta_add(&prior, path.keys[3], "%s", value);
        }
    }
    bound_by_prior(&settings->parameters, &prior);
}

/* The sampled parameters lead the columns, up to the derived ones or the prior. */
static bool found_all_sampled(const struct settings *settings, const struct vr_grid *grid)
{
    const struct vr_strings *sampled = &settings->parameters.sampled;
    size_t first = grid->indexed + 2U, end = first + sampled->count;

    for (size_t i = 0; i < sampled->count; i++) {
        size_t column = vr_table_find(grid->table, sampled->items[i]);

        if (column < first || column >= end)
            return false;
    }

    const char *next = end < grid->table->width ? vr_table_name(grid->table, end) : "chi2";
    return vr_starts_with(next, "minuslogprior") || vr_starts_with(next, "chi2") ||
           vr_meta_get(&settings->derived, next) != NULL;
}

static int read_cobaya(struct vr_source *source, struct vr_loading *loading)
{
    struct settings settings = {.parameters = vr_parameters_new(source->scope),
                                .derived.scope = source->scope};
    struct vr_grid grid = {.numbers_only = true, .names_may_repeat = true};
    struct vr_side_file file;

    if (vr_read_side_file(vr_find_side_file(source, loading->input, ".updated.yaml"), &file,
                          source->scope) != 0 ||
        (file.name == NULL &&
         vr_read_paramnames(source, loading->input, &settings.parameters) != 0) ||
        vr_read_grid(&grid, source, loading) != 0)
        return -1;
    if (!grid.named)
        return vr_fail(loading->scope,
                       "%s:%zu: the rows have %zu cells, and the header another number of names; "
                       "give a chain as Cobaya wrote it",
                       source->name, grid.first_line, grid.table->width);
    read_settings(&file, &settings);
    if (file.name != NULL && !found_all_sampled(&settings, &grid)) {
        settings.parameters.sampled.count = settings.parameters.bounds.count = 0;
        vr_table_remark(grid.table, "warning",
                        "the parameters in %s are not those of the chain, so it is passed over; "
                        "name the sampled ones with vr-cat --state",
                        file.name);
    }
    return vr_loading_add(loading, vr_weighted_chain(&grid, &settings.parameters, "cobaya",
                                                     "minuslogpost", loading->scope));
}

const struct vr_reader vr_reader_cobaya = {.name = "cobaya", .detect = detect, .read = read_cobaya};
