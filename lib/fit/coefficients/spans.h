/* Some places in a list, such as of controls or of integrands, kept as runs. */
#ifndef VR_FIT_COEFFICIENTS_SPANS_H
#define VR_FIT_COEFFICIENTS_SPANS_H

#include "base/text.h"

struct vr_span {
    size_t first, count;
};

/* Start one as {0}. */
struct vr_spans {
    struct vr_span *items;
    size_t count;
    size_t places; /* in all */
};

/* A span that follows on from the last is joined to it. */
int vr_spans_add(struct vr_spans *spans, struct vr_span span, struct vr_scope *scope);

/* As text they are "FIRST-LAST,FIRST-LAST", counting from 1. */
void vr_spans_format(const struct vr_spans *spans, struct vr_text *text);
/* They must lie among `limit` places, and hold no more than that. */
int vr_spans_parse(struct vr_spans *spans, const char *text, size_t limit, struct vr_scope *scope);

#endif
