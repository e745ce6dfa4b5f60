#include "io/stream/stream.h"

#include <string.h>

bool vr_is_of_kind(const char *found, const char *kind)
{
    return vr_equal(vr_equal(found, VR_COMPACT_COEFFICIENTS) ? VR_COEFFICIENTS : found, kind);
}

int vr_check_kind(const char *kind, struct vr_scope *scope)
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
    bool in_fit = starts ? vr_is_of_kind(kind, VR_COEFFICIENTS)
                         : origin->fit.count > 0 && vr_meta_get(&origin->meta, "vr") == NULL;

    if (starts && vr_check_kind(kind, scope) != 0)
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
