#include "io/stream/document.h"

#include <string.h>

#include "io/text/dialect.h"

void vr_document_format(const struct vr_meta *document, struct vr_text *text)
{
    for (size_t i = 0; i < document->count; i++) {
        const struct vr_entry *entry = &document->entries[i];

        if (vr_equal(entry->key, "row"))
            vr_text_printf(text, "%s\n", entry->value);
        else
            vr_text_printf(text, "# %s: %s\n", entry->key, entry->value);
    }
    vr_text_put(text, "# end\n");
}

static int start_document(const struct vr_source *source, const char *comment, const char *kind,
                          struct vr_origin **documents, size_t *count, struct vr_scope *scope)
{
    const char *found = vr_starts_with(comment, "vr: ") ? comment + 4 : NULL;

    if (found != NULL && vr_check_kind(found, scope) != 0)
        return vr_blame(scope, source->name);
    if (!vr_is_of_kind(found, kind))
        return vr_fail(scope, "%s:%zu: '# vr: %s' should stand here; give a file of that kind",
                       source->name, source->line, kind);
    if (VR_RESERVE(scope, *documents, *count + 1) != 0)
        return -1;
    (*documents)[(*count)++] = (struct vr_origin){.name = source->name, .meta.scope = scope};
    return 0;
}

int vr_documents_read(const char *path, const char *kind, struct vr_origin **documents,
                      size_t *count, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_source *source = vr_source_open(path, &local);
    size_t before = *count;
    bool within = false;
    char *raw;
    int status;

    if (source == NULL)
        return -1;
    while ((status = vr_source_line(source, &raw)) == 1) {
        VR_LOCAL(line_scope, scope);
        const char *line = vr_printable(&line_scope, raw), *comment = vr_comment_text(line);

        comment = comment != NULL ? vr_trimmed(&line_scope, comment, strlen(comment)) : "";
        if (raw[strspn(raw, " \t,;")] == '\0')
            continue;
        if (within && vr_starts_with(comment, "vr:"))
            break;
        if (!within && start_document(source, comment, kind, documents, count, scope) != 0)
            return -1;
        within = !vr_equal(comment, "end");
        if (vr_comment_text(line) == NULL)
            vr_meta_add(&(*documents)[*count - 1].meta, "row", "%s", line);
        else
            vr_meta_add_line(&(*documents)[*count - 1].meta, comment, ':');
    }
    if (status >= 0 && *count == before)
        return vr_fail(scope, "%s: it is empty; see why the command that wrote it failed",
                       source->name);
    if (status >= 0 && within)
        return vr_fail(scope,
                       "%s:%zu: the file is cut short or holds more than '%s'; write it again",
                       source->name, source->line, kind);
    return status < 0 ? -1 : vr_check_memory(scope);
}
