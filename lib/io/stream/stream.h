/* What the writers and readers of vr's own streams agree on. vr(5) describes the formats. */
#ifndef VR_IO_STREAM_STREAM_H
#define VR_IO_STREAM_STREAM_H

#include <stdint.h>

#include "io/table/metadata.h"
#include "io/text/source.h"

#define VR_CHAIN "chain 1"
#define VR_ADJUSTED "adjusted 1"
#define VR_COEFFICIENTS "coefficients 1"
#define VR_COMPACT_COEFFICIENTS "coefficients 2" /* taken wherever VR_COEFFICIENTS is */
#define VR_SUMS "sums 1"
#define VR_SUMMARY "summary 1"

#define VR_BINARY_MAGIC "\x89vr binary 1\n"
/* In place of a block's count of rows. */
#define VR_END_MARK UINT64_C(0)
#define VR_NEXT_MARK UINT64_MAX

/* The first version of a kind stands for the later ones. */
bool vr_is_of_kind(const char *found, const char *kind);
/* Fail unless it is one of those above. */
int vr_check_kind(const char *kind, struct vr_scope *scope);

/* Record one # line, less the #, in the origin's coefficients or its meta, wherever it belongs. */
int vr_origin_add_line(struct vr_origin *origin, const char *text, struct vr_scope *scope);

/* Record that a stream ends without its end mark. Returns -1. */
int vr_stream_cut(const struct vr_source *source, struct vr_scope *scope);

#endif
