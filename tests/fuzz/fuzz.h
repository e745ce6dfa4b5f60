/* What the libFuzzer targets share: a scope, and a folder in which their input becomes files. */
#ifndef VR_TESTS_FUZZ_H
#define VR_TESTS_FUZZ_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/read/load.h"
#include "stats/linalg.h"

/* Each target defines this. It may fail, but must then have recorded why. */
static int fuzz(const char *bytes, size_t size, struct vr_scope *scope);

static inline void require(bool condition, const char *what)
{
    if (!condition) {
        fprintf(stderr, "broken: %s\n", what);
        abort();
    }
}

static inline void remove_file(void *path)
{
    unlink(path);
}

/* A file in the current folder, which lasts as long as the scope. */
static inline const char *put_file(const char *name, const char *bytes, size_t size,
                                   struct vr_scope *scope)
{
    FILE *file = fopen(name, "wb");

    require(file != NULL && fwrite(bytes, 1, size, file) == size && fclose(file) == 0 &&
                vr_defer(scope, remove_file, (void *)name) == 0,
            "the current folder takes files");
    return name;
}

/*
 * This spool is linked in place of the library's, whose large first allocation costs more under
 * ASan than all the rest of a run. It also checks that every read lies within what was written.
 */
// NOLINTBEGIN(misc-definitions-in-headers)
struct vr_spool {
    struct vr_scope *scope;
    double *values;
    size_t count;
};

struct vr_spool *vr_spool_new(struct vr_scope *scope)
{
    struct vr_spool *spool = VR_NEW(scope, struct vr_spool, 1);

    if (spool != NULL)
        spool->scope = scope;
    return spool;
}

int vr_spool_append(struct vr_spool *spool, const double *values, size_t count, size_t *place,
                    struct vr_scope *scope)
{
    if (VR_RESERVE(spool->scope, spool->values, spool->count + count) != 0)
        return vr_check_memory(scope);
    memcpy(spool->values + spool->count, values, count * sizeof *values);
    *place = spool->count;
    spool->count += count;
    return 0;
}

int vr_spool_read(const struct vr_spool *spool, size_t place, size_t count, double *values,
                  struct vr_scope *scope)
{
    (void)scope;
    require(place + count <= spool->count, "a table reads only what was spooled");
    memcpy(values, spool->values + place, count * sizeof *values);
    return 0;
}
// NOLINTEND(misc-definitions-in-headers)

static inline struct vr_table *read_one(const char *path, struct vr_scope *scope)
{
    return vr_read_chains(&(struct vr_input){.paths = &path, .path_count = 1}, vr_spool_new(scope),
                          scope);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) // NOLINT(misc-definitions-in-headers)
{
    struct vr_context context = {.threads = 1};
    struct vr_scope scope = {.context = &context};

    vr_numerics_start();
    if (fuzz((const char *)data, size, &scope) != 0)
        require(context.fault != VR_NO_FAULT && *context.message != '\0',
                "a failure has a message");
    vr_scope_close(&scope);
    return 0;
}

#endif
