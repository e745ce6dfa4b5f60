/*
 * A forked copy of this process that answers requests, for code that bad input can crash or hang.
 * It has no standard streams, and is killed when the scope closes.
 */
#ifndef VR_BASE_SUBPROCESS_H
#define VR_BASE_SUBPROCESS_H

#include "base/text.h"

struct vr_service {
    /* Runs in the copy, on its copy of `state`. A fault that it records reaches the asker. */
    int (*answer)(void *state, const void *request, struct vr_text *reply);
    void *state;
    size_t request_size;
    double seconds;   /* of processor time for one request, after which it counts as hung */
    const char *lost; /* the message if it crashes or hangs */
};

struct vr_subprocess;

struct vr_subprocess *vr_subprocess_start(const struct vr_service *service, struct vr_scope *scope);

/* The reply has *size bytes, and a NUL after them. */
void *vr_subprocess_ask(const struct vr_subprocess *process, const void *request, size_t *size,
                        struct vr_scope *scope);

#endif
