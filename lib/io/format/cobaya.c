/* Cobaya's chains, whose header is a comment, with the root.updated.yaml that it writes. */
#include "base/number.h"
#include "io/format/cobaya_prior.h"
#include "io/read/weighted.h"

#define NO_BREAK_SPACE "\xC2\xA0"

enum { DEEPEST_KEY = 4 };

/* The keys down to the current line of a YAML file in block style. */
struct path {
    const char *keys[DEEPEST_KEY];
    size_t indents[DEEPEST_KEY], depth;
};

static bool is_header(const char *line, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_strings words = {.scope = &local};

    line += strspn(line, " \t#,;\"" NO_BREAK_SPACE);
    vr_strings_split(&words, vr_trimmed(&local, line, vr_min(strcspn(line, "\n"), 200)),
                     " \t,;\"" NO_BREAK_SPACE);
    return words.count > 2 && strcasecmp(words.items[0], "weight") == 0 &&
           strcasecmp(words.items[1], "minuslogpost") == 0;
}

/* Other comments may stand above the header. */
static bool detect(const struct vr_source *source, const struct vr_input *input)
{
    (void)input;
    for (const char *line = source->ahead;; line = strchrnul(line, '\n')) {
        line += strspn(line, " \t\r\n,;" NO_BREAK_SPACE);
        if (is_header(line, source->scope))
            return true;
        if (*line != '#')
            return false;
    }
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

/* The value of the key on a line, with the lines that belong to it, between commas. */
static const char *whole_value(const struct vr_strings *lines, size_t at, const char *value)
{
    struct vr_text text = {.scope = lines->scope};
    size_t indent = strspn(lines->items[at], " ");

    vr_text_put(&text, value);
    while (++at < lines->count) {
        size_t inner = strspn(lines->items[at], " ");
        const char *rest = lines->items[at] + inner;

        if (*rest != '\0' && *rest != '#' && inner + (*rest == '-') <= indent)
            break;
        vr_text_printf(&text, ",%.*s", (int)strcspn(rest, "#"), rest);
    }
    return vr_text_string(&text);
}

struct settings {
    struct vr_parameters parameters;
    struct vr_meta derived;    /* by name */
    struct vr_meta anchors;    /* the priors that YAML's &name lets others repeat as *name */
    struct vr_strings unknown; /* the priors that may have limits which are not among the bounds */
};

static void add_prior(struct settings *settings, const char *owner, const char *prior)
{
    struct vr_scope *scope = settings->anchors.scope;
    double limits[2];

    if (*prior == '&' || *prior == '*') {
        const char *anchor = vr_trimmed(scope, prior + 1, strcspn(prior + 1, " ,"));

        if (*prior == '&')
            vr_meta_add(&settings->anchors, anchor, "%s", prior + 1 + strlen(anchor));
        prior = vr_meta_get(&settings->anchors, anchor);
    }
    vr_strings_add(&settings->parameters.sampled, owner);
    if (prior != NULL && vr_cobaya_prior_limits(prior, limits, scope))
        vr_parameters_limit(&settings->parameters, owner, limits[0], limits[1]);
    else
        vr_strings_add(&settings->unknown, owner);
}

/* A parameter was sampled if it has a prior. */
static void read_settings(const struct vr_side_file *file, struct settings *settings)
{
    struct path path = {0};

    for (size_t i = 0; i < file->lines.count; i++) {
        const char *value = step_into(&path, file->lines.items[i], file->lines.scope);

        if (value == NULL || vr_equal(value, "null"))
            continue;
        if (path.depth == 2 && vr_equal(path.keys[0], "prior")) /* any function of the parameters */
            vr_strings_add(&settings->unknown, path.keys[1]);
        if (path.depth < 3)
            continue;

        const char *owner = path.keys[1], *key = path.keys[2];
        if (vr_equal(path.keys[0], "sampler") && vr_equal(key, "temperature"))
            vr_parse_double(value, &settings->parameters.temperature);
        if (!vr_equal(path.keys[0], "params"))
            continue;
        if (vr_equal(key, "derived"))
            vr_meta_add(&settings->derived, owner, "%s", value);
        else if (vr_equal(key, "prior") && path.depth == 3)
            add_prior(settings, owner, whole_value(&file->lines, i, value));
    }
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
                                .derived.scope = source->scope,
                                .anchors.scope = source->scope,
                                .unknown.scope = source->scope};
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
    } else if (settings.unknown.count > 0) {
        vr_table_remark(grid.table, "warning",
                        "the limits of the prior for %.200s in %s are not known; if it has any, "
                        "declare all the bounds with vr-cat --bounds",
                        vr_strings_join(&settings.unknown, ", ", source->scope), file.name);
    }
    return vr_loading_add(loading, vr_weighted_chain(&grid, &settings.parameters, "cobaya",
                                                     "minuslogpost", loading->scope));
}

const struct vr_reader vr_reader_cobaya = {.name = "cobaya", .detect = detect, .read = read_cobaya};
