#include "io/read/side.h"

#include <string.h>
#include <unistd.h>

static size_t length_without(const char *path, size_t length, const char *suffix)
{
    size_t cut = strlen(suffix);

    return length >= cut && strncasecmp(path + length - cut, suffix, cut) == 0 ? length - cut
                                                                               : length;
}

static bool has_suffix(const char *path, const char *suffix)
{
    size_t length = length_without(path, strlen(path), ".gz");

    return length_without(path, length, suffix) < length;
}

bool vr_is_side_file(const char *path)
{
    static const char *const suffixes[] = {
        ".paramnames",    ".ranges",        ".yaml",        ".yml",         ".properties.ini",
        "log.param",      ".covmat",        ".progress",    ".checkpoint",  ".inputparams",
        ".bestfit",       ".likelihoods",   ".dill_pickle", ".yaml.locked", ".converge_stat",
        "CODAtable0.txt", "CODAtable1.txt",
    };

    for (size_t i = 0; i < VR_LENGTH(suffixes); i++)
        if (has_suffix(path, suffixes[i]))
            return true;
    return false;
}

const char *vr_base_name(const char *path)
{
    const char *slash = strrchr(path, '/');

    return slash != NULL ? slash + 1 : path;
}

const char *vr_existing_file(const char *path, struct vr_scope *scope)
{
    if (access(path, F_OK) != 0)
        path = vr_format(scope, "%s.gz", path);
    return access(path, F_OK) == 0 ? path : NULL;
}

const char *vr_find_side_file(const struct vr_source *chain, const struct vr_input *input,
                              const char *suffix)
{
    struct vr_scope *scope = chain->scope;
    const char *path = chain->path, *found = NULL;
    size_t given = 0;

    for (size_t i = 0; i < input->path_count; i++)
        if (has_suffix(input->paths[i], suffix) && given++ == 0)
            found = input->paths[i];
    if (given == 1 || path == NULL)
        return given == 1 ? found : NULL;

    size_t stem = length_without(path, length_without(path, strlen(path), ".gz"), ".txt"),
           root = stem;
    while (root > 0 && path[root - 1] >= '0' && path[root - 1] <= '9')
        root--;
    found = vr_existing_file(vr_format(scope, "%.*s%s", (int)stem, path, suffix), scope);
    if (found == NULL && root > 0 && root < stem && strchr("._", path[root - 1]) != NULL)
        found = vr_existing_file(vr_format(scope, "%.*s%s", (int)root - 1, path, suffix), scope);
    return found;
}

int vr_read_side_source(struct vr_source *source, struct vr_side_file *file, struct vr_scope *scope)
{
    char *line;
    int status;

    *file = (struct vr_side_file){.name = source->name, .lines.scope = scope};
    while ((status = vr_source_line(source, &line)) == 1) {
        if (file->lines.count == VR_MOST_COLUMNS)
            return vr_fail(scope, "%s: more than %d lines; save fewer variables", source->name,
                           VR_MOST_COLUMNS);
        vr_strings_add(&file->lines, vr_format(scope, "%s", line));
        if (vr_check_memory(scope) != 0)
            return -1;
    }
    return status;
}

int vr_read_side_file(const char *path, struct vr_side_file *file, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);

    *file = (struct vr_side_file){.lines.scope = scope};
    if (path == NULL)
        return 0;

    struct vr_source *source = vr_source_open(path, &local);
    return source == NULL ? -1 : vr_read_side_source(source, file, scope);
}

int vr_read_side_settings(const struct vr_source *chain, const struct vr_input *input,
                          const char *suffix, struct vr_meta *settings)
{
    struct vr_side_file file;

    if (vr_read_side_file(vr_find_side_file(chain, input, suffix), &file, chain->scope) != 0)
        return -1;
    for (size_t i = 0; i < file.lines.count; i++)
        vr_meta_add_line(settings, file.lines.items[i], '=');
    return 0;
}

struct vr_strings vr_words(const char *line, struct vr_scope *scope)
{
    struct vr_strings words = {.scope = scope};

    vr_strings_split(&words, vr_trimmed(scope, line, strcspn(line, "#\n")), " \t\r");
    for (size_t i = 0; i < words.count; i++)
        words.items[i] = vr_printable(scope, words.items[i]);
    return words;
}
