/* Files of # lines that hold results rather than draws: coefficients, sums and summaries. */
#ifndef VR_IO_STREAM_DOCUMENT_H
#define VR_IO_STREAM_DOCUMENT_H

#include "io/stream/stream.h"

/*
 * A document is a file of # lines with a kind such as VR_COEFFICIENTS. The entries with the key
 * "row" are its table, and are written without the # and the key. Several may be joined.
 */
void vr_document_format(const struct vr_meta *document, struct vr_text *text);
int vr_documents_read(const char *path, const char *kind, struct vr_origin **documents,
                      size_t *count, struct vr_scope *scope);

#endif
