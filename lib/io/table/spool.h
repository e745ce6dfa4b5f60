/* An append-only store of doubles: in memory at first, then in a nameless file in TMPDIR. */
#ifndef VR_IO_TABLE_SPOOL_H
#define VR_IO_TABLE_SPOOL_H

#include "base/scope.h"

struct vr_spool;

struct vr_spool *vr_spool_new(struct vr_scope *scope);
/* Give up every place, and keep the room. */
void vr_spool_clear(struct vr_spool *spool);

/* Both may be called from several threads at once. A place counts doubles. */
int vr_spool_append(struct vr_spool *spool, const double *values, size_t count, size_t *place,
                    struct vr_scope *scope);
int vr_spool_read(const struct vr_spool *spool, size_t place, size_t count, double *values,
                  struct vr_scope *scope);

#endif
