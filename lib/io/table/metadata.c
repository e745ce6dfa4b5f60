#include "io/table/metadata.h"

#include "io/table/samplers.h"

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
    return is_remark(key) || vr_equal(key, "integrand") || vr_equal(key, "statistic");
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

/* Once the samplers are mixed, no name is left by which a report could tell. */
static void warn_of_a_biased_part(const struct vr_table *table, struct vr_meta *meta)
{
    static const char warning[] = "the chains are of different samplers, and the step of some may "
                                  "bias them, which the interval omits; summarise them apart";

    for (size_t c = 0; vr_meta_is(meta, "sampler", VR_MIXED) && c < table->chain_count; c++) {
        const struct vr_meta *own = &table->chains[c].origin->meta;

        if ((vr_sampler_of(own)->biased || vr_unknown_sampler(own) != NULL) &&
            !vr_meta_has(meta, "warning", warning))
            vr_meta_add(meta, "warning", "%s", warning);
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
    warn_of_a_biased_part(table, &meta);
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

void vr_table_remark(const struct vr_table *table, const char *kind, const char *format, ...)
{
    VR_LOCAL(local, table->scope);
    struct vr_text text = {.scope = &local};
    va_list arguments;

    va_start(arguments, format);
    vr_text_vprintf(&text, format, arguments);
    va_end(arguments);
    vr_table_add_meta(table, kind, vr_printable(&local, vr_text_string(&text)));
}
