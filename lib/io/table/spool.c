#include "io/table/spool.h"

#include <pthread.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "io/output.h"

enum { IN_MEMORY = 2 << 20 }; /* doubles; places beyond these are in the file */

struct vr_spool {
    pthread_mutex_t lock;
    double *memory;
    size_t memory_used, file_used;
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

    if (spool == NULL)
        return NULL;
    *spool = (struct vr_spool){
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .memory = VR_NEW(scope, double, IN_MEMORY),
        .file = -1,
    };
    return spool->memory == NULL || vr_defer(scope, close_file, spool) != 0 ? NULL : spool;
}

void vr_spool_clear(struct vr_spool *spool)
{
    spool->memory_used = spool->file_used = 0;
}

static int open_file(struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const char *name;
    int file = vr_open_temporary(vr_temporary_folder(), 0600, &name, &local);

    if (file >= 0 && name != NULL)
        unlink(name);
    return file;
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
        spool->file = open_file(scope);
    int file = spool->file;
    pthread_mutex_unlock(&spool->lock);

    if (fits) {
        memcpy(spool->memory + *place, values, count * sizeof *values);
        return 0;
    }
    if (file < 0)
        return vr_temporary_failed(scope);
    for (size_t done = 0, size = count * sizeof *values; done < size;) {
        ssize_t written = pwrite(file, (const char *)values + done, size - done,
                                 file_offset(*place) + (off_t)done);
        if (written < 0)
            return vr_temporary_failed(scope);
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
        return vr_temporary_failed(scope);
    return 0;
}
