/*
 * A fit in shards. A plan is the coefficients of any earlier fit, of which only the controls and
 * the integrands count. Each shard sums its rows under the plan, and the sums add.
 */
#ifndef VR_FIT_SHARD_SHARD_H
#define VR_FIT_SHARD_SHARD_H

#include "fit/fit.h"
#include "fit/shard/manifest.h"

/* One fit with the plan's controls, written as vr_fit_stream() would. */
int vr_fit_planned(const struct vr_table *table, const struct vr_origin *plan,
                   const struct vr_fit_request *request, const struct vr_fit_output *how,
                   struct vr_scope *scope);

/* Add a shard's sums to an empty document. */
int vr_fit_partial(const struct vr_table *table, const struct vr_origin *plan,
                   const struct vr_fit_request *request, struct vr_shard shard,
                   struct vr_meta *document);

/* Add the coefficients that the sums of all the shards give to an empty document. */
int vr_fit_merge(const struct vr_input *input, struct vr_spool *spool, struct vr_meta *document);

/* Write a document, and pass on its warnings as notes. */
int vr_write_document(const struct vr_meta *document, struct vr_output *output);

/* The one fit that a file of coefficients holds. */
const struct vr_origin *vr_plan_read(const char *path, struct vr_scope *scope);

#endif
