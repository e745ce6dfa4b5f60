#include "io/hdf5/file.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/subprocess.h"
#include "io/hdf5/server.h"
#include "io/output.h"

/* A request that takes longer has met a loop in the file. Sound ones take a hundredth of this. */
static const double LEAST_SECONDS = 3, BYTES_A_SECOND = 2e6;

static char *ask(const struct vr_hdf5_item *item, struct vr_hdf5_request *request, size_t *size,
                 struct vr_scope *scope)
{
    if (snprintf(request->path, sizeof request->path, "/%s", item->path) >=
        (int)sizeof request->path) {
        vr_fail(scope, "the name '%.40s...' is too long; shorten it", item->path);
        return NULL;
    }
    return vr_subprocess_ask(item->file, request, size, scope);
}

static int describe(struct vr_hdf5_item *item, struct vr_scope *scope)
{
    size_t size;
    char *reply = ask(item, &(struct vr_hdf5_request){.verb = VR_HDF5_DESCRIBE}, &size, scope);

    if (reply == NULL)
        return -1;
    memcpy(&item->is, reply, vr_min(size, sizeof item->is));
    if (size < sizeof item->is || item->is.rank > VR_HDF5_MOST_AXES)
        return vr_fail(scope, VR_HDF5_DAMAGED);
    item->parts.list.scope = scope;
    for (char *part = reply + sizeof item->is; part < reply + size; part += strlen(part) + 1) {
        if (vr_names_find(&item->parts, part) != VR_NONE)
            return vr_fail(scope, VR_HDF5_DAMAGED);
        if (vr_names_add(&item->parts, part) != 0)
            return -1;
    }
    return 0;
}

/* Whether the library can read the file where it lies. */
static bool is_plain_file(const char *path)
{
    struct stat status;
    char start[sizeof VR_HDF5_MAGIC] = {0};

    if (path == NULL || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;

    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;

    bool plain = pread(file, start, sizeof start - 1, 0) > 0 && vr_equal(start, VR_HDF5_MAGIC);
    close(file);
    return plain;
}

static const char *copy_to_file(struct vr_source *source, struct vr_scope *scope)
{
    const char *path;
    struct vr_output *copy = vr_output_temporary(&path, scope);
    struct vr_text text = {.scope = scope};
    char bytes[1 << 16];

    if (copy == NULL)
        return NULL;
    for (size_t taken = 1; taken > 0;) {
        if (vr_source_read(source, bytes, sizeof bytes, &taken, scope) != 0)
            return NULL;
        vr_text_add(&text, bytes, taken);
        if (vr_output_flush(copy, &text) != 0)
            return NULL;
    }
    return path;
}

const struct vr_hdf5_item *vr_hdf5_open(struct vr_source *source, struct vr_scope *scope)
{
    struct vr_hdf5_item *root = VR_NEW(scope, struct vr_hdf5_item, 1);
    struct vr_hdf5_server server = {
        .path = is_plain_file(source->path) ? source->path : copy_to_file(source, scope)};
    struct stat status;

    if (root == NULL || server.path == NULL)
        return NULL;
    server.bytes = stat(server.path, &status) == 0 ? (double)status.st_size : 0;

    const struct vr_service service = {
        .answer = vr_hdf5_answer,
        .state = &server,
        .request_size = sizeof(struct vr_hdf5_request),
        .seconds = LEAST_SECONDS + server.bytes / BYTES_A_SECOND,
        .lost = VR_HDF5_DAMAGED,
    };
    root->path = root->name = "";
    root->file = vr_subprocess_start(&service, scope);
    return root->file == NULL || describe(root, scope) != 0 ? NULL : root;
}

const struct vr_hdf5_item *vr_hdf5_find(const struct vr_hdf5_item *group, const char *path,
                                        struct vr_scope *scope)
{
    struct vr_strings steps = {.scope = scope};

    vr_strings_split(&steps, path, "/");
    for (size_t i = 0; i < steps.count && group->is.kind != VR_HDF5_ELSEWHERE; i++) {
        struct vr_hdf5_item *item = VR_NEW(scope, struct vr_hdf5_item, 1);

        if (item == NULL)
            return NULL;
        item->file = group->file;
        item->name = steps.items[i];
        item->path = vr_format(scope, "%s%s%s", group->path, *group->path ? "/" : "", item->name);
        if (group->is.kind == VR_HDF5_GROUP &&
            vr_names_find(&group->parts, item->name) != VR_NONE && describe(item, scope) != 0)
            return NULL;
        group = item;
    }
    return vr_check_memory(scope) != 0 ? NULL : group;
}

int vr_hdf5_require_here(const struct vr_hdf5_item *item, struct vr_scope *scope)
{
    if (item->is.kind != VR_HDF5_ELSEWHERE)
        return 0;
    return vr_fail(scope,
                   "'%s' refers to data outside this file, which vr does not open; save the run "
                   "whole, in one file",
                   item->path);
}

const char *vr_hdf5_attribute(const struct vr_hdf5_item *item, const char *name,
                              struct vr_scope *scope)
{
    struct vr_hdf5_request request = {.verb = VR_HDF5_ATTRIBUTE};
    size_t size;

    snprintf(request.attribute, sizeof request.attribute, "%s", name);
    return ask(item, &request, &size, scope);
}

double *vr_hdf5_numbers(const struct vr_hdf5_item *item, const size_t *start, const size_t *count,
                        struct vr_scope *scope)
{
    struct vr_hdf5_request request = {.verb = VR_HDF5_NUMBERS};
    size_t expected = item->parts.list.count * sizeof(double), size;

    for (size_t a = 0; a < item->is.rank; a++) {
        request.start[a] = start[a];
        expected *= request.count[a] = count[a];
    }

    void *values = ask(item, &request, &size, scope);
    if (values == NULL || size == expected)
        return values;
    vr_fail(scope, VR_HDF5_DAMAGED);
    return NULL;
}

int vr_hdf5_texts(const struct vr_hdf5_item *item, struct vr_strings *texts)
{
    size_t size;
    char *reply = ask(item, &(struct vr_hdf5_request){.verb = VR_HDF5_TEXTS}, &size, texts->scope);

    for (char *text = reply; reply != NULL && text < reply + size; text += strlen(text) + 1)
        vr_strings_add(texts, text);
    return reply == NULL ? -1 : vr_check_memory(texts->scope);
}
