/*
 * A scope owns memory and other resources, and carries the context through which the library
 * reports. Whatever a function returns belongs to the scope that it was given. A function that
 * fails returns -1 or NULL and leaves the cause in the context.
 */
#ifndef VR_BASE_SCOPE_H
#define VR_BASE_SCOPE_H

#include <stdbool.h>
#include <stddef.h>

#define VR_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#define VR_LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define VR_NONE ((size_t)-1)

enum vr_fault {
    VR_NO_FAULT,
    VR_FAILURE,  /* bad data, or the system failed */
    VR_MISUSE,   /* the request makes no sense, whatever the data */
    VR_UNSUITED, /* one method cannot serve this chain; another might */
};

struct vr_context {
    enum vr_fault fault;
    char message[1024];
    bool exhausted; /* an allocation failed; stays set, so that it can be checked late */
    bool too_large; /* a method was unsuited only for want of memory; stays set likewise */
    size_t threads;
    void (*on_note)(const char *note);
    void (*on_progress)(const char *work, size_t done, size_t total);
};

struct vr_scope {
    struct vr_context *context;
    struct vr_owned *newest;
};

/* Declare a scope for temporaries. It is closed on every way out of the block. */
#define VR_LOCAL(name, parent) \
    struct vr_scope name __attribute__((cleanup(vr_scope_close))) = {.context = (parent)->context}

/* Release everything in the scope, newest first. It can then be used again. */
void vr_scope_close(struct vr_scope *scope);

/* Zeroed memory. */
void *vr_alloc(struct vr_scope *scope, size_t count, size_t size);
#define VR_NEW(scope, type, count) ((type *)vr_alloc(scope, count, sizeof(type)))

/* Make an array of this scope, which may be NULL, hold `count` items. New items are not zeroed. */
int vr_reserve(struct vr_scope *scope, void *array_address, size_t count, size_t size);
#define VR_RESERVE(scope, array, count) vr_reserve(scope, &(array), count, sizeof(*(array)))

/* Call release(object) when the scope closes, or at once if that cannot be arranged. */
int vr_defer(struct vr_scope *scope, void (*release)(void *), void *object);

/* Returns -1 if any allocation has failed: one check serves a run of allocations. */
int vr_check_memory(struct vr_scope *scope);

/* The bytes that this process may reasonably ask for. */
double vr_memory_limit(void);

/* Record a fault. The arguments may include the message that is being replaced. */
void vr_set_fault(struct vr_scope *scope, enum vr_fault fault, const char *format, ...)
    VR_PRINTF(3);

static inline int vr_failed(void)
{
    return -1;
}

/* Each of these records a fault and has the value -1. */
#define vr_fail(scope, ...) (vr_set_fault(scope, VR_FAILURE, __VA_ARGS__), vr_failed())
#define vr_misuse(scope, ...) (vr_set_fault(scope, VR_MISUSE, __VA_ARGS__), vr_failed())
#define vr_unsuited(scope, ...) (vr_set_fault(scope, VR_UNSUITED, __VA_ARGS__), vr_failed())
#define vr_too_large(scope, ...) \
    ((scope)->context->too_large = true, vr_unsuited(scope, __VA_ARGS__))

/* Put "place: " before the message of the fault just recorded. Returns -1. */
int vr_blame(struct vr_scope *scope, const char *place);

void vr_note(struct vr_scope *scope, const char *format, ...) VR_PRINTF(2);
void vr_progress(struct vr_scope *scope, const char *work, size_t done, size_t total);

static inline size_t vr_min(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t vr_max(size_t a, size_t b)
{
    return a > b ? a : b;
}

static inline size_t vr_divide_up(size_t count, size_t per_group)
{
    return (count + per_group - 1) / per_group;
}

#endif
