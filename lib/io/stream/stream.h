/* What the writers and readers of vr's own streams agree on. vr(5) describes the formats. */
#ifndef VR_IO_STREAM_STREAM_H
#define VR_IO_STREAM_STREAM_H

#include <stdint.h>

#include "io/table/table.h"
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

/* Record one # line, less the #, in the origin's coefficients or its meta, wherever it belongs. */
int vr_origin_add_line(struct vr_origin *origin, const char *text, struct vr_scope *scope);

/* Record that a stream ends without its end mark. Returns -1. */
int vr_stream_cut(const struct vr_source *source, struct vr_scope *scope);

/* Whether all that stands between two chains' origins is the name of the file. */
bool vr_origin_agrees(const struct vr_origin *a, const struct vr_origin *b);

/*
 * The # lines that hold for the whole table. Where its chains disagree the value is VR_MIXED,
 * but the warnings and notes of all are kept.
 */
#define VR_MIXED "mixed"
struct vr_meta vr_table_meta(const struct vr_table *table, struct vr_scope *scope);

/* Set a # line for every chain; NULL removes it. */
void vr_table_set_meta(const struct vr_table *table, const char *key, const char *value);
/* Add one, such as a note, for every chain that lacks it. */
void vr_table_add_meta(const struct vr_table *table, const char *key, const char *value);

/* Record that the rows are `steps` steps of the sampler apart, if that is more than one. */
void vr_record_thinning(struct vr_origin *origin, double steps);

/*
 * A document is a file of # lines with a kind such as VR_COEFFICIENTS. The entries with the key
 * "row" are its table, and are written without the # and the key. Several may be joined.
 */
void vr_document_format(const struct vr_meta *document, struct vr_text *text);
int vr_documents_read(const char *path, const char *kind, struct vr_origin **documents,
                      size_t *count, struct vr_scope *scope);

#endif
