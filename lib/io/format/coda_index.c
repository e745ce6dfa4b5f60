#include "io/format/coda_index.h"

#include "base/number.h"

enum { LINES_DETECTED = 20 };

/* 1 for an entry that follows row `after`, 0 for a blank line, or -1 for anything else. */
static int parse_entry(const char *line, size_t after, struct vr_coda_entry *entry,
                       struct vr_scope *scope)
{
    struct vr_strings words = vr_words(line, scope);

    if (words.count == 0)
        return 0;
    if (words.count < 3 || !vr_parse_count(words.items[words.count - 2], &entry->first) ||
        !vr_parse_count(words.items[words.count - 1], &entry->end) || entry->first <= after ||
        entry->end < entry->first)
        return -1;

    /* A name may hold blanks within quotes or brackets, as in NIMBLE's b[1, 1]. */
    words.count -= 2;
    const char *name = vr_strings_join(&words, " ", scope);
    bool quoted =
        strlen(name) > 2 && *name == '"' && strchr(name + 1, '"') == name + strlen(name) - 1;
    entry->name = quoted ? vr_trimmed(scope, name + 1, strlen(name) - 2) : name;
    if (strspn(entry->name, "0123456789+-") > 0 || *entry->name == '\0' ||
        (words.count > 1 && !quoted &&
         (strchr(words.items[0], '[') == NULL || !vr_ends_with(name, "]"))))
        return -1;
    entry->first--;
    return 1;
}

bool vr_is_coda_index(const struct vr_source *source, const struct vr_input *input)
{
    VR_LOCAL(local, source->scope);
    struct vr_coda_entry entry = {0};
    const char *line = source->ahead;

    (void)input;
    for (size_t i = 0; i < LINES_DETECTED && *line != '\0'; i++) {
        const char *end = strchrnul(line, '\n');

        if (end - line > 1000 || parse_entry(line, entry.end, &entry, &local) < 0)
            return false;
        line = end + (*end != '\0');
    }
    return entry.name != NULL;
}

int vr_parse_coda_index(const struct vr_side_file *file, struct vr_coda_index *index,
                        struct vr_scope *scope)
{
    *index = (struct vr_coda_index){
        .name = file->name, .entries = VR_NEW(scope, struct vr_coda_entry, file->lines.count)};
    for (size_t i = 0; index->entries != NULL && i < file->lines.count; i++) {
        size_t after = index->count > 0 ? index->entries[index->count - 1].end : 0;
        int status = parse_entry(file->lines.items[i], after, &index->entries[index->count], scope);

        if (status < 0)
            return vr_fail(scope,
                           "%s:%zu: a CODA index has a name and two rising line numbers in each "
                           "line; mend this one",
                           file->name, i + 1);
        index->count += (size_t)status;
    }
    if (index->count == 0)
        return vr_fail(scope, "%s: this CODA index names no variable; write it again", file->name);
    return 0;
}
