#include "io/stream/stream.h"

#include <string.h>

#include "io/text/dialect.h"

/* The first version of a kind stands for the later ones. */
static bool is_of_kind(const char *found, const char *kind)
{
    return vr_equal(vr_equal(found, VR_COMPACT_COEFFICIENTS) ? VR_COEFFICIENTS : found, kind);
}

static int check_kind(const char *kind, struct vr_scope *scope)
{
    static const char *const kinds[] = {
        VR_CHAIN, VR_ADJUSTED, VR_COEFFICIENTS, VR_COMPACT_COEFFICIENTS, VR_SUMS, VR_SUMMARY, NULL};

    if (vr_among(kind, kinds))
        return 0;
    return vr_fail(
        scope, "this vr does not know the format '%.40s'; if a later vr wrote it, upgrade", kind);
}

int vr_origin_add_line(struct vr_origin *origin, const char *text, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    bool starts = vr_starts_with(text, "vr:");
    const char *kind = starts ? vr_trimmed(&local, text + 3, strlen(text + 3)) : NULL;
    bool in_fit = starts ? is_of_kind(kind, VR_COEFFICIENTS)
                         : origin->fit.count > 0 && vr_meta_get(&origin->meta, "vr") == NULL;

    if (starts && check_kind(kind, scope) != 0)
        return -1;
    vr_meta_add_line(in_fit ? &origin->fit : &origin->meta, vr_printable(&local, text), ':');
    return vr_check_memory(scope);
}

int vr_stream_cut(const struct vr_source *source, struct vr_scope *scope)
{
    return vr_fail(scope,
                   "%s:%zu: the stream is cut short: its end mark is missing; run its writer "
                   "again, or take the whole rows that there are with vr-cat --unfinished",
                   source->name, source->line);
}

static bool same_entries(const struct vr_meta *a, const struct vr_meta *b)
{
    for (size_t i = 0; i < a->count && a->count == b->count; i++)
        if (!vr_equal(a->entries[i].key, b->entries[i].key) ||
            !vr_equal(a->entries[i].value, b->entries[i].value))
            return false;
    return a->count == b->count;
}

bool vr_origin_agrees(const struct vr_origin *a, const struct vr_origin *b)
{
    return a == b || (same_entries(&a->meta, &b->meta) && same_entries(&a->fit, &b->fit));
}

static bool is_remark(const char *key)
{
    return vr_equal(key, "warning") || vr_equal(key, "note");
}

/* Keys that repeat list things, and belong to one origin. */
static bool is_listing(const char *key)
{
    return is_remark(key) || vr_equal(key, "integrand");
}

static void merge(struct vr_meta *meta, const struct vr_meta *other)
{
    for (size_t i = 0; i < meta->count; i++) {
        struct vr_entry *entry = &meta->entries[i];

        if (!is_listing(entry->key) && !vr_meta_has(other, entry->key, entry->value))
            entry->value = VR_MIXED;
    }
    for (size_t i = 0; i < other->count; i++) {
        const struct vr_entry *entry = &other->entries[i];

        if (is_remark(entry->key) && !vr_meta_has(meta, entry->key, entry->value))
            vr_meta_add(meta, entry->key, "%s", entry->value);
        else if (!is_listing(entry->key) && vr_meta_get(meta, entry->key) == NULL)
            vr_meta_set(meta, entry->key, VR_MIXED);
    }
}

struct vr_meta vr_table_meta(const struct vr_table *table, struct vr_scope *scope)
{
    struct vr_meta meta = {.scope = scope};

    for (size_t c = 0; c < table->chain_count; c++)
        if (c == 0)
            vr_meta_copy(&meta, &table->chains[c].origin->meta, NULL);
        else if (table->chains[c].origin != table->chains[c - 1].origin)
            merge(&meta, &table->chains[c].origin->meta);
    return meta;
}

void vr_table_set_meta(const struct vr_table *table, const char *key, const char *value)
{
    for (size_t c = 0; c < table->chain_count; c++)
        if (c == 0 || table->chains[c].origin != table->chains[c - 1].origin)
            vr_meta_set(&table->chains[c].origin->meta, key, value);
}

void vr_table_add_meta(const struct vr_table *table, const char *key, const char *value)
{
    for (size_t c = 0; c < table->chain_count; c++)
        if (!vr_meta_has(&table->chains[c].origin->meta, key, value))
            vr_meta_add(&table->chains[c].origin->meta, key, "%s", value);
}

void vr_record_thinning(struct vr_origin *origin, double steps)
{
    if (steps < 2)
        return;
    vr_meta_set(&origin->meta, "thin", NULL);
    vr_meta_add(&origin->meta, "thin", "%.0f", steps);
}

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

    if (found != NULL && check_kind(found, scope) != 0)
        return vr_blame(scope, source->name);
    if (!is_of_kind(found, kind))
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
