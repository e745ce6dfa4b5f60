#include "io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PIPE_BYTES = 1 << 20, NAMES_TRIED = 100 };

struct vr_output {
    const char *name;
    const char *destination; /* NULL if writes go straight to their place */
    const char *draft;       /* the name of the unfinished file, if it has one */
    int file;
};

static const char *draft_name(const char *folder, int attempt, struct vr_scope *scope)
{
    return vr_format(scope, "%s/.vr-%ld-%d", folder, (long)getpid(), attempt);
}

static const char *path_of_descriptor(int file, struct vr_scope *scope)
{
    return vr_format(scope, "/proc/self/fd/%d", file);
}

const char *vr_temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");

    return folder != NULL && *folder != '\0' ? folder : "/tmp";
}

int vr_temporary_failed(struct vr_scope *scope)
{
    const char *cause = strerror(errno);

    return vr_fail(scope,
                   "%s: cannot keep a temporary file: %s; point TMPDIR at a writable folder with "
                   "room for the chain",
                   vr_temporary_folder(), cause);
}

int vr_open_temporary(const char *folder, mode_t mode, const char **name, struct vr_scope *scope)
{
    int file = -1;

    *name = NULL;
#ifdef O_TMPFILE
    /* Naming such a file later takes /proc. */
    if (access("/proc/self/fd", F_OK) == 0)
        file = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, mode);
#endif
    for (int attempt = 0; file < 0 && attempt < NAMES_TRIED; attempt++) {
        const char *candidate = draft_name(folder, attempt, scope);

        file = open(candidate, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, mode);
        if (file >= 0)
            *name = candidate;
        else if (errno != EEXIST)
            break;
    }
    return file;
}

static int fail(const struct vr_output *output, struct vr_scope *scope)
{
    const char *remedy = errno == EPIPE ? "see why the next stage of the pipe stopped"
                         : errno == ENOSPC || errno == EDQUOT || errno == EFBIG
                             ? "free some space or write elsewhere"
                             : "check the path and its permissions";

    return vr_fail(scope, "%s: cannot write: %s; %s", output->name, strerror(errno), remedy);
}

static const char *folder_of(const char *path, struct vr_scope *scope)
{
    const char *slash = strrchr(path, '/');

    return slash == NULL ? "." : vr_format(scope, "%.*s", (int)(slash - path + 1), path);
}

static void discard(void *object)
{
    const struct vr_output *output = object;

    if (output->file > STDERR_FILENO)
        close(output->file);
    if (output->draft != NULL)
        unlink(output->draft);
}

static int open_path(struct vr_output *output, const char *path, struct vr_scope *scope)
{
    struct stat old;
    bool exists = stat(path, &old) == 0;

    /* Devices and pipes cannot be replaced, only written to. */
    if (exists && (!S_ISREG(old.st_mode) || vr_equal(path, "/dev/stdout")))
        return open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    if (exists && access(path, W_OK) != 0)
        return -1;

    char *resolved = realpath(path, NULL);
    output->destination = vr_format(scope, "%s", resolved != NULL ? resolved : path);
    free(resolved);
    int file =
        vr_open_temporary(folder_of(output->destination, scope), 0666, &output->draft, scope);
    if (file >= 0 && exists)
        fchmod(file, old.st_mode & 0777);
    return file;
}

struct vr_output *vr_output_open(const char *path, struct vr_scope *scope)
{
    struct vr_output *output = VR_NEW(scope, struct vr_output, 1);
    bool standard = path == NULL || vr_equal(path, "-");

    if (output == NULL)
        return NULL;
    if (vr_equal(path, "")) {
        vr_misuse(scope, "the name of the output is empty; give a path, or - for standard output");
        return NULL;
    }
    output->name = standard ? "standard output" : path;
    output->file = standard ? STDOUT_FILENO : open_path(output, path, scope);
    if (output->file < 0) {
        fail(output, scope);
        return NULL;
    }
#ifdef F_SETPIPE_SZ
    fcntl(output->file, F_SETPIPE_SZ, PIPE_BYTES); /* fewer switches between the stages */
#endif
    return vr_defer(scope, discard, output) != 0 ? NULL : output;
}

struct vr_output *vr_output_temporary(const char **path, struct vr_scope *scope)
{
    struct vr_output *output = VR_NEW(scope, struct vr_output, 1);

    if (output == NULL)
        return NULL;
    output->name = vr_format(scope, "%s", vr_temporary_folder());
    output->file = vr_open_temporary(output->name, 0600, &output->draft, scope);
    if (output->file < 0) {
        vr_temporary_failed(scope);
        return NULL;
    }
    *path = output->draft != NULL ? output->draft : path_of_descriptor(output->file, scope);
    return vr_defer(scope, discard, output) != 0 ? NULL : output;
}

const char *vr_output_draft(const struct vr_output *output)
{
    return output->draft;
}

bool vr_output_is_terminal(const struct vr_output *output)
{
    return isatty(output->file);
}

static int write_bytes(struct vr_output *output, const void *bytes, size_t size,
                       struct vr_scope *scope)
{
    for (size_t done = 0; done < size;) {
        ssize_t written = write(output->file, (const char *)bytes + done, size - done);

        if (written < 0 && errno != EINTR)
            return fail(output, scope);
        done += written > 0 ? (size_t)written : 0;
    }
    return 0;
}

int vr_output_flush(struct vr_output *output, struct vr_text *text)
{
    size_t length = text->length;

    text->length = 0;
    if (vr_check_memory(text->scope) != 0)
        return -1;
    return write_bytes(output, text->bytes, length, text->scope);
}

/* A link cannot replace a file, so a nameless one gets a draft's name and is then renamed. */
static int name_draft(struct vr_output *output, struct vr_scope *scope)
{
    const char *self = path_of_descriptor(output->file, scope);
    const char *folder = folder_of(output->destination, scope);

    for (int attempt = 0; output->draft == NULL; attempt++) {
        const char *candidate = draft_name(folder, attempt, scope);

        if (linkat(AT_FDCWD, self, AT_FDCWD, candidate, AT_SYMLINK_FOLLOW) == 0)
            output->draft = candidate;
        else if (errno != EEXIST || attempt == NAMES_TRIED)
            return -1;
    }
    return 0;
}

int vr_output_commit(struct vr_output *output, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);

    if (vr_check_memory(scope) != 0)
        return -1;
    if (output->destination == NULL)
        return 0;

    /* Network file systems report a failed write only when a descriptor is closed. */
    int status = 0;
    if (close(dup(output->file)) != 0 || name_draft(output, &local) != 0 ||
        rename(output->draft, output->destination) != 0) {
        status = fail(output, scope);
        if (output->draft != NULL)
            unlink(output->draft);
    }
    output->draft = NULL;
    return status;
}
