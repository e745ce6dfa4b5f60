/* Telling whether some rows are those that a fit was made from. */
#ifndef VR_FIT_RECOGNISE_RECOGNISE_H
#define VR_FIT_RECOGNISE_RECOGNISE_H

#include "fit/recognise/fingerprint.h"

struct vr_recognition {
    enum {
        VR_OTHER_ROWS, /* they share none with the training rows */
        VR_SAME_ROWS,  /* they make up whole shards of those, in any order of the chains */
        VR_COPIED_ROWS /* likewise, but rounded, or divided into chains in another way */
    } kind;
    size_t *firsts; /* the training row at which each chain starts */
    size_t shard;   /* their one shard, or 0 */
};

/* `document` holds the fit. Rows that overlap the training rows in any other way are a failure. */
int vr_recognise(struct vr_draws *draws, const struct vr_fingerprint *training,
                 const struct vr_meta *document, struct vr_recognition *recognition,
                 struct vr_scope *scope);

#endif
