#include "base/meta.h"

#include <math.h>

#include "base/nearest.h"
#include "base/number.h"

static void append(struct vr_meta *meta, const char *key, const char *value)
{
    key = vr_format(meta->scope, "%s", key);
    if (VR_RESERVE(meta->scope, meta->entries, meta->count + 1) == 0)
        meta->entries[meta->count++] = (struct vr_entry){.key = key, .value = value};
}

void vr_meta_add(struct vr_meta *meta, const char *key, const char *format, ...)
{
    struct vr_text value = {.scope = meta->scope};
    va_list arguments;

    va_start(arguments, format);
    vr_text_vprintf(&value, format, arguments);
    va_end(arguments);
    append(meta, key, vr_text_string(&value));
}

void vr_meta_set(struct vr_meta *meta, const char *key, const char *value)
{
    size_t kept = 0;

    for (size_t i = 0; i < meta->count; i++)
        if (!vr_equal(meta->entries[i].key, key))
            meta->entries[kept++] = meta->entries[i];
    meta->count = kept;
    if (value != NULL)
        vr_meta_add(meta, key, "%s", value);
}

void vr_meta_add_numbers(struct vr_meta *meta, const char *key, const double *values, size_t count)
{
    struct vr_text text = {.scope = meta->scope};

    for (size_t i = 0; i < count; i++) {
        vr_text_put(&text, i > 0 ? "," : "");
        vr_text_number(&text, values[i]);
    }
    append(meta, key, vr_text_string(&text));
}

void vr_meta_add_number(struct vr_meta *meta, const char *key, double value)
{
    vr_meta_add_numbers(meta, key, &value, 1);
}

void vr_meta_copy(struct vr_meta *meta, const struct vr_meta *from, const char *key)
{
    for (size_t i = 0; i < from->count; i++)
        if (key == NULL || vr_equal(from->entries[i].key, key))
            vr_meta_add(meta, from->entries[i].key, "%s", from->entries[i].value);
}

bool vr_meta_add_line(struct vr_meta *meta, const char *line, char separator)
{
    const char *split = strchr(line, separator);

    if (split == NULL || split == line)
        return false;
    append(meta, vr_trimmed(meta->scope, line, (size_t)(split - line)),
           vr_trimmed(meta->scope, split + 1, strlen(split + 1)));
    return true;
}

const char *vr_meta_get(const struct vr_meta *meta, const char *key)
{
    for (size_t i = meta->count; i-- > 0;)
        if (vr_equal(meta->entries[i].key, key))
            return meta->entries[i].value;
    return NULL;
}

bool vr_meta_is(const struct vr_meta *meta, const char *key, const char *value)
{
    return vr_equal(vr_meta_get(meta, key), value);
}

bool vr_meta_has(const struct vr_meta *meta, const char *key, const char *value)
{
    for (size_t i = 0; i < meta->count; i++)
        if (vr_equal(meta->entries[i].key, key) && vr_equal(meta->entries[i].value, value))
            return true;
    return false;
}

struct vr_strings vr_meta_all(const struct vr_meta *meta, const char *key, struct vr_scope *scope)
{
    struct vr_strings values = {.scope = scope};

    for (size_t i = 0; i < meta->count; i++)
        if (vr_equal(meta->entries[i].key, key))
            vr_strings_add(&values, meta->entries[i].value);
    return values;
}

static int reject(const struct vr_meta *meta, const char *key, const char *wanted,
                  struct vr_scope *scope)
{
    const char *value = vr_meta_get(meta, key);

    if (value == NULL)
        return vr_misuse(scope, "'%s' is not given; it takes %s", key, wanted);
    return vr_misuse(scope, "'%s' cannot be '%.60s'; it takes %s", key, value, wanted);
}

int vr_meta_positive(const struct vr_meta *meta, const char *key, double *value,
                     struct vr_scope *scope)
{
    const char *text = vr_meta_get(meta, key);

    if (text != NULL && !(vr_parse_double(text, value) && isfinite(*value) && *value > 0))
        return reject(meta, key, "a number above 0", scope);
    return 0;
}

int vr_meta_count(const struct vr_meta *meta, const char *key, size_t least, size_t most,
                  size_t *count, struct vr_scope *scope)
{
    const char *text = vr_meta_get(meta, key);

    if (text != NULL && !(vr_parse_count(text, count) && *count >= least && *count <= most))
        return reject(meta, key, vr_format(scope, "a whole number from %zu to %zu", least, most),
                      scope);
    return 0;
}

int vr_meta_flag(const struct vr_meta *meta, const char *key, bool *flag, struct vr_scope *scope)
{
    static const char *const spellings[] = {"0", "1", "false", "true", "no", "yes", NULL};
    size_t choice = *flag;

    if (vr_meta_choice(meta, key, spellings, &choice, scope) != 0)
        return reject(meta, key, "0 or 1", scope);
    *flag = choice % 2 == 1;
    return 0;
}

int vr_meta_choice(const struct vr_meta *meta, const char *key, const char *const *choices,
                   size_t *choice, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_strings names = {.scope = &local};
    const char *text = vr_meta_get(meta, key);

    if (text == NULL)
        return 0;
    for (; *choices != NULL; choices++)
        vr_strings_add(&names, *choices);
    *choice = vr_choose(key, text, &names, &local);
    return *choice == VR_NONE ? -1 : 0;
}

static bool parse_numbers(const char *text, size_t count, double *values)
{
    for (size_t i = 0; i < count; i++) {
        char word[2 * VR_NUMBER_ROOM] = "";

        text += strspn(text, ", \t");
        size_t length = strcspn(text, ", \t");
        if (length >= sizeof word)
            return false;
        memcpy(word, text, length);
        if (!vr_parse_double(word, &values[i]) || !isfinite(values[i]))
            return false;
        text += length;
    }
    return *text == '\0';
}

double *vr_meta_numbers(const struct vr_meta *meta, const char *key, size_t count,
                        struct vr_scope *scope)
{
    const char *text = vr_meta_get(meta, key);

    if (text != NULL && count <= strlen(text)) {
        double *values = VR_NEW(scope, double, count);

        if (values == NULL || parse_numbers(text, count, values))
            return values;
    }
    reject(meta, key, vr_format(scope, "%zu numbers between commas", count), scope);
    return NULL;
}

double *vr_meta_vector(const struct vr_meta *meta, const char *key, size_t count, double fallback,
                       struct vr_scope *scope)
{
    const char *text = vr_meta_get(meta, key);

    if (text != NULL && !parse_numbers(text, 1, &fallback))
        return vr_meta_numbers(meta, key, count, scope);

    double *values = VR_NEW(scope, double, count);
    for (size_t i = 0; values != NULL && i < count; i++)
        values[i] = fallback;
    return values;
}

int vr_meta_expect(const struct vr_meta *meta, const struct vr_strings *known,
                   struct vr_scope *scope)
{
    for (size_t i = 0; i < meta->count; i++)
        if (vr_choose("-p setting", meta->entries[i].key, known, scope) == VR_NONE)
            return -1;
    return 0;
}
