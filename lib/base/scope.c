#include "base/scope.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* Stands before every allocation. With `release` set, the allocation is a pointer to release. */
struct vr_owned {
    _Alignas(max_align_t) struct vr_owned *older;
    struct vr_owned *newer;
    size_t capacity;
    void (*release)(void *);
};

void vr_scope_close(struct vr_scope *scope)
{
    while (scope->newest != NULL) {
        struct vr_owned *owned = scope->newest;

        scope->newest = owned->older;
        if (owned->release != NULL)
            owned->release(*(void **)(owned + 1));
        free(owned);
    }
}

int vr_check_memory(struct vr_scope *scope)
{
    if (scope->context->exhausted)
        return vr_fail(scope, "out of memory; ask for fewer columns, controls or threads");
    return 0;
}

static int exhaust(struct vr_scope *scope)
{
    scope->context->exhausted = true;
    return vr_check_memory(scope);
}

static bool addressable(size_t count, size_t size)
{
    return size == 0 || count <= SIZE_MAX / 4 / size;
}

void *vr_alloc(struct vr_scope *scope, size_t count, size_t size)
{
    struct vr_owned *owned = NULL;

    if (addressable(count, size))
        owned = calloc(1, sizeof *owned + count * size);
    if (owned == NULL) {
        exhaust(scope);
        return NULL;
    }
    owned->capacity = count * size;
    owned->older = scope->newest;
    if (scope->newest != NULL)
        scope->newest->newer = owned;
    scope->newest = owned;
    return owned + 1;
}

static void *enlarge(struct vr_scope *scope, struct vr_owned *owned, size_t bytes)
{
    size_t capacity = vr_max(bytes, owned->capacity + owned->capacity / 2);

    owned = realloc(owned, sizeof *owned + capacity);
    if (owned == NULL)
        return NULL;
    owned->capacity = capacity;
    if (owned->older != NULL)
        owned->older->newer = owned;
    if (owned->newer != NULL)
        owned->newer->older = owned;
    else
        scope->newest = owned;
    return owned + 1;
}

int vr_reserve(struct vr_scope *scope, void *array_address, size_t count, size_t size)
{
    void *array;

    memcpy(&array, array_address, sizeof array);
    if (!addressable(count, size))
        return exhaust(scope);
    if (array == NULL)
        array = vr_alloc(scope, count, size);
    else if (((struct vr_owned *)array)[-1].capacity < count * size)
        array = enlarge(scope, (struct vr_owned *)array - 1, count * size);
    if (array == NULL)
        return exhaust(scope);
    memcpy(array_address, &array, sizeof array);
    return 0;
}

int vr_defer(struct vr_scope *scope, void (*release)(void *), void *object)
{
    void **slot = VR_NEW(scope, void *, 1);

    if (slot == NULL) {
        release(object);
        return -1;
    }
    *slot = object;
    scope->newest->release = release;
    return 0;
}

double vr_memory_limit(void)
{
    double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    struct rlimit limit;

    if (getrlimit(RLIMIT_AS, &limit) == 0 && (double)limit.rlim_cur < bytes)
        bytes = (double)limit.rlim_cur;
    return 0.75 * bytes;
}

void vr_set_fault(struct vr_scope *scope, enum vr_fault fault, const char *format, ...)
{
    char message[sizeof scope->context->message];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    memcpy(scope->context->message, message, sizeof message);
    scope->context->fault = fault;
}

int vr_blame(struct vr_scope *scope, const char *place)
{
    vr_set_fault(scope, scope->context->fault, "%s: %s", place, scope->context->message);
    return -1;
}

void vr_note(struct vr_scope *scope, const char *format, ...)
{
    char note[sizeof scope->context->message];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);
    if (scope->context->on_note != NULL)
        scope->context->on_note(note);
}

void vr_progress(struct vr_scope *scope, const char *work, size_t done, size_t total)
{
    if (scope->context->on_progress != NULL)
        scope->context->on_progress(work, done, total);
}
