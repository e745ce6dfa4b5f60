#include "fit/coefficients/spans.h"

#include "base/number.h"

int vr_spans_add(struct vr_spans *spans, struct vr_span span, struct vr_scope *scope)
{
    struct vr_span *last = spans->count > 0 ? &spans->items[spans->count - 1] : NULL;

    if (last != NULL && last->first + last->count == span.first)
        last->count += span.count;
    else if (VR_RESERVE(scope, spans->items, spans->count + 1) == 0)
        spans->items[spans->count++] = span;
    else
        return -1;
    spans->places += span.count;
    return 0;
}

void vr_spans_format(const struct vr_spans *spans, struct vr_text *text)
{
    for (size_t s = 0; s < spans->count; s++)
        vr_text_printf(text, "%s%zu-%zu", s > 0 ? "," : "", spans->items[s].first + 1,
                       spans->items[s].first + spans->items[s].count);
}

int vr_spans_parse(struct vr_spans *spans, const char *text, size_t limit, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_strings ends = {.scope = &local};

    *spans = (struct vr_spans){0};
    vr_strings_split(&ends, text, ",-");
    for (size_t i = 0, first, last; i < ends.count; i += 2) {
        if (i + 1 == ends.count || !vr_parse_count(ends.items[i], &first) ||
            !vr_parse_count(ends.items[i + 1], &last) || first < 1 || last < first ||
            last > limit || last - first >= limit - spans->places)
            return vr_fail(scope, "'%.60s' should be ranges within 1-%zu", text, limit);

        struct vr_span span = {.first = first - 1, .count = last - first + 1};
        if (vr_spans_add(spans, span, scope) != 0)
            return -1;
    }
    return vr_check_memory(scope);
}
