/* Not gzread(), which passes over whatever follows the last member of a gzip file. */
#include "io/text/file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum { LONGEST_READ = 1 << 30, GZIP_WINDOW = 16 + MAX_WBITS };

struct vr_file {
    const char *name;
    int descriptor;
    bool gzipped, within_member;
    z_stream stream; /* its input is the part of `held` that is not yet taken */
    unsigned char held[64 << 10];
};

static void close_file(void *object)
{
    struct vr_file *file = object;

    close(file->descriptor);
    if (file->gzipped)
        inflateEnd(&file->stream);
}

static int read_some(const struct vr_file *file, void *bytes, size_t size, size_t *count,
                     struct vr_scope *scope)
{
    ssize_t got;

    while ((got = read(file->descriptor, bytes, size)) < 0)
        if (errno != EINTR)
            return vr_fail(scope, "%s: cannot read: %s; give the path of a file", file->name,
                           strerror(errno));
    *count = (size_t)got;
    return 0;
}

/* Hold two bytes at least, which tell gzip from anything else, or all that are left. */
static int refill(struct vr_file *file, struct vr_scope *scope)
{
    z_stream *stream = &file->stream;

    for (size_t count = 1; stream->avail_in < 2 && count > 0; stream->avail_in += (uInt)count) {
        stream->next_in = memmove(file->held, stream->next_in, stream->avail_in);
        if (read_some(file, file->held + stream->avail_in, sizeof file->held - stream->avail_in,
                      &count, scope) != 0)
            return -1;
    }
    return 0;
}

static bool starts_member(const z_stream *stream)
{
    return stream->avail_in >= 2 && stream->next_in[0] == 0x1F && stream->next_in[1] == 0x8B;
}

struct vr_file *vr_file_open(const char *path, const char *name, struct vr_scope *scope)
{
    struct vr_file *file = VR_NEW(scope, struct vr_file, 1);

    if (file == NULL)
        return NULL;
    file->name = name;
    file->stream.next_in = file->held;
    file->descriptor = path == NULL ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (file->descriptor < 0) {
        vr_fail(scope, "%s: cannot open: %s; check the path", name, strerror(errno));
        return NULL;
    }
    if (vr_defer(scope, close_file, file) != 0 || refill(file, scope) != 0)
        return NULL;
    if (starts_member(&file->stream)) {
        file->gzipped = inflateInit2(&file->stream, GZIP_WINDOW) == Z_OK;
        scope->context->exhausted |= !file->gzipped;
    }
    return vr_check_memory(scope) != 0 ? NULL : file;
}

/* Returns 1 at the start of a member, or 0 at the end. Tape archivers pad with zeros. */
static int next_member(struct vr_file *file, struct vr_scope *scope)
{
    for (z_stream *stream = &file->stream;; stream->next_in++, stream->avail_in--) {
        if (refill(file, scope) != 0)
            return -1;
        if (stream->avail_in == 0)
            return 0;
        if (starts_member(stream))
            return inflateReset(stream) == Z_OK;
        if (*stream->next_in != 0)
            return vr_fail(scope,
                           "%s: bytes that are not gzip data follow the gzip data; compress all "
                           "of the file or none, or give its parts separately",
                           file->name);
    }
}

static int inflate_some(struct vr_file *file, struct vr_scope *scope)
{
    z_stream *stream = &file->stream;

    for (uInt room = stream->avail_out; room > 0 && stream->avail_out == room;) {
        int status = file->within_member ? 1 : next_member(file, scope);

        if (status != 1)
            return status;
        if (refill(file, scope) != 0)
            return -1;
        status = inflate(stream, Z_NO_FLUSH);
        scope->context->exhausted |= status == Z_MEM_ERROR;
        if (vr_check_memory(scope) != 0)
            return -1;
        if (status != Z_OK && status != Z_STREAM_END)
            return vr_fail(scope, "%s: the gzip data is %s; copy or compress the file again",
                           file->name, status == Z_BUF_ERROR ? "cut short" : "damaged");
        file->within_member = status == Z_OK;
    }
    return 0;
}

int vr_file_read(struct vr_file *file, char *bytes, size_t size, size_t *count,
                 struct vr_scope *scope)
{
    z_stream *stream = &file->stream;

    size = vr_min(size, LONGEST_READ);
    if (file->gzipped) {
        stream->next_out = (Bytef *)bytes;
        stream->avail_out = (uInt)size;

        int status = inflate_some(file, scope);
        *count = size - stream->avail_out;
        return status;
    }
    if (stream->avail_in == 0)
        return read_some(file, bytes, size, count, scope);
    *count = vr_min(size, stream->avail_in);
    memcpy(bytes, stream->next_in, *count);
    stream->next_in += *count;
    stream->avail_in -= (uInt)*count;
    return 0;
}
