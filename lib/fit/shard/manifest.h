/* The roll call of a job's shards, which the documents of vr-fit and vr-report share. */
#ifndef VR_FIT_SHARD_MANIFEST_H
#define VR_FIT_SHARD_MANIFEST_H

#include "fit/recognise/fingerprint.h"
#include "io/read/load.h"

/* Keys that start with this must have the same values in every shard's document. */
#define VR_JOB "job."

/* Shard `number`, from 1, of `count`. */
struct vr_shard {
    size_t number, count;
};

/* Read I/N into a struct vr_shard, as the parsers of base/values.h do. */
int vr_take_shard(const char *text, void *target, struct vr_scope *scope);

/*
 * Begin a document of this kind: its shard, its rows' fingerprint, and what they were drawn from.
 */
int vr_shard_record(struct vr_shard shard, const char *kind, const struct vr_draws *draws,
                    struct vr_meta *document);

/*
 * The documents of all the shards of one job, in their order. Fails, naming it, if one is missing,
 * repeated, cut short or from another job, or has rows that another has.
 */
struct vr_origin *vr_shards_read(const struct vr_input *input, const char *kind, size_t *count,
                                 struct vr_scope *scope);

/* Blame a document for the fault just recorded. Returns -1. */
int vr_shard_damaged(const struct vr_origin *document, struct vr_scope *scope);

/* Copy the # lines of a document under a prefix; and take such lines out again. */
void vr_meta_nest(struct vr_meta *outer, const char *prefix, const struct vr_meta *inner);
struct vr_meta vr_meta_nested(const struct vr_meta *outer, const char *prefix,
                              struct vr_scope *scope);

#endif
