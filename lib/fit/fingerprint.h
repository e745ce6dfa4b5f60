/* Recognising the rows that a fit was made from. */
#ifndef VR_FIT_FINGERPRINT_H
#define VR_FIT_FINGERPRINT_H

#include <stdint.h>

#include "control/draws.h"

enum { VR_SKETCH_SIZE = 128 };

struct vr_chain_print {
    size_t rows, shard;
    uint64_t hash;
};

struct vr_fingerprint {
    struct vr_chain_print *chains;
    size_t chain_count;
    /* The smallest hashes of single rows, in order: a sample that any large overlap will hit. */
    uint64_t sketch[VR_SKETCH_SIZE];
    size_t sketch_count;
    size_t shared_rows; /* of the sketch that it was compared with */
};

/* Of the state or, without one, of the integrands. `other` may be NULL. */
int vr_fingerprint_take(const struct vr_draws *draws, const struct vr_fingerprint *other,
                        struct vr_fingerprint *print, struct vr_scope *scope);

/* Add the chains of another shard. */
int vr_fingerprint_join(struct vr_fingerprint *print, const struct vr_fingerprint *more,
                        size_t shard, struct vr_scope *scope);

void vr_fingerprint_record(const struct vr_fingerprint *print, struct vr_meta *meta);
int vr_fingerprint_read(struct vr_fingerprint *print, const struct vr_meta *meta,
                        struct vr_scope *scope);

/*
 * Set firsts[c] to the row at which chain c stood among the training rows, and return 1, if the
 * chains make up whole shards of them. *shard is then their one shard, or 0.
 * Return 0 if they share no rows, and fail otherwise.
 */
int vr_fingerprint_match(const struct vr_fingerprint *training, const struct vr_fingerprint *print,
                         size_t *firsts, size_t *shard, struct vr_scope *scope);

#endif
