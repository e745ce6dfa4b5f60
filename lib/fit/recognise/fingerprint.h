/* What a fit or a shard records of its rows, so that they can be known again. */
#ifndef VR_FIT_RECOGNISE_FINGERPRINT_H
#define VR_FIT_RECOGNISE_FINGERPRINT_H

#include <stdint.h>

#include "control/data/draws.h"
#include "fit/recognise/landmarks.h"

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
    /* Chain after chain. A file from release 1.0.0 has none. */
    struct vr_landmark *marks;
    size_t marks_per_chain;
};

static inline struct vr_landmark *vr_marks_of(const struct vr_fingerprint *print, size_t chain)
{
    return print->marks + chain * print->marks_per_chain;
}

/* The state or, without one, the integrands. */
struct vr_columns vr_fingerprint_columns(const struct vr_draws *draws, struct vr_scope *scope);

/* `other` may be NULL. */
int vr_fingerprint_take(const struct vr_draws *draws, const struct vr_fingerprint *other,
                        struct vr_fingerprint *print, struct vr_scope *scope);

/* Add the chains of another shard. */
int vr_fingerprint_join(struct vr_fingerprint *print, const struct vr_fingerprint *more,
                        size_t shard, struct vr_scope *scope);

void vr_fingerprint_record(const struct vr_fingerprint *print, struct vr_meta *meta);
int vr_fingerprint_read(struct vr_fingerprint *print, const struct vr_meta *meta,
                        struct vr_scope *scope);

/* Whether `shared` rows of a sketch are too many for `rows` independent rows like these to hit. */
bool vr_fingerprint_shares_rows(const struct vr_fingerprint *print, size_t dimension, size_t shared,
                                size_t rows);

/* Find two shards of a joined print with copies of one chain, the earlier first. 1, 0 or -1. */
int vr_fingerprint_find_copy(const struct vr_fingerprint *print, size_t shards[2],
                             struct vr_scope *scope);

#endif
