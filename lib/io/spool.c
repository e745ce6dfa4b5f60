#include "io/spool.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "io/output.h"

enum { IN_MEMORY = 2 << 20 }; /* doubles; places beyond these are in the file */

struct vr_spool {
    pthread_mutex_t lock;
    double *memory;
    size_t memory_used, file_used;
    const char *folder;
    int file;
};

static void close_file(void *object)
{
    const struct vr_spool *spool = object;

    if (spool->file >= 0)
        close(spool->file);
}

struct vr_spool *vr_spool_new(struct vr_scope *scope)
{
    struct vr_spool *spool = VR_NEW(scope, struct vr_spool, 1);
    const char *folder = getenv("TMPDIR");

    if (spool == NULL)
        return NULL;
    *spool = (struct vr_spool){
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .memory = VR_NEW(scope, double, IN_MEMORY),
        .folder = folder != NULL && *folder != '\0' ? folder : "/tmp",
        .file = -1,
    };
    return spool->memory == NULL || vr_defer(scope, close_file, spool) != 0 ? NULL : spool;
}

static int open_file(const char *folder, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const char *name;
    int file = vr_open_temporary(folder, &name, &local);

    if (file >= 0 && name != NULL)
        unlink(name);
    return file;
}

static int fail(const struct vr_spool *spool, struct vr_scope *scope)
{
    return vr_fail(scope,
                   "%s: cannot keep a temporary file: %s; point TMPDIR at a writable "
                   "folder with room for the chain",
                   spool->folder, strerror(errno));
}

static off_t file_offset(size_t place)
{
    return (off_t)((place - IN_MEMORY) * sizeof(double));
}

int vr_spool_append(struct vr_spool *spool, const double *values, size_t count, size_t *place,
                    struct vr_scope *scope)
{
    pthread_mutex_lock(&spool->lock);
    bool fits = spool->memory_used + count < IN_MEMORY;
    *place = fits ? spool->memory_used : IN_MEMORY + spool->file_used;
    *(fits ? &spool->memory_used : &spool->file_used) += count;
    if (!fits && spool->file < 0)
        spool->file = open_file(spool->folder, scope);
    int file = spool->file;
    pthread_mutex_unlock(&spool->lock);

    if (fits) {
        memcpy(spool->memory + *place, values, count * sizeof *values);
        return 0;
    }
    if (file < 0)
        return fail(spool, scope);
    for (size_t done = 0, size = count * sizeof *values; done < size;) {
        ssize_t written = pwrite(file, (const char *)values + done, size - done,
                                 file_offset(*place) + (off_t)done);
        if (written < 0)
            return fail(spool, scope);
        done += (size_t)written;
    }
    return 0;
}

int vr_spool_read(const struct vr_spool *spool, size_t place, size_t count, double *values,
                  struct vr_scope *scope)
{
    size_t size = count * sizeof *values;

    if (place < IN_MEMORY)
        memcpy(values, spool->memory + place, size);
    else if (pread(spool->file, values, size, file_offset(place)) != (ssize_t)size)
        return fail(spool, scope);
    return 0;
}
