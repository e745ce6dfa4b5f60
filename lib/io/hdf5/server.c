#include "io/hdf5/server.h"

#include "io/hdf5/library.h"

#ifndef VR_HDF5_LIBRARY

int vr_hdf5_answer(void *state, const void *request, struct vr_text *reply)
{
    (void)state, (void)request;
    return vr_hdf5_load(reply->scope);
}

#else

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/number.h"
#include "io/hdf5/tiles.h"

enum { BEST_COMPRESSION = 1100, /* deflate cannot pass 1032 to 1 */ LONGEST_TEXTS = 256 << 20 };

static int fail_damaged(struct vr_scope *scope)
{
    return vr_fail(scope, VR_HDF5_DAMAGED);
}

static void add_string(struct vr_text *reply, const char *string, size_t most)
{
    vr_text_add(reply, string, strnlen(string, most));
    vr_text_add(reply, "", 1);
}

static herr_t find_cause(unsigned depth, const H5E_error2_t *error, void *cause)
{
    (void)depth;
    if (strstr(error->desc, "truncated file") != NULL)
        *(const char **)cause = "this HDF5 file is cut short; copy or save it again";
    if (strstr(error->desc, "already open for write") != NULL)
        *(const char **)cause = "this HDF5 file is marked as open for writing; let the run finish, "
                                "or if it was killed, run h5clear -s on a copy";
    return 0;
}

/* The library would read the first of several joined files, and ignore the rest. */
static bool precedes_another(const struct vr_hdf5_server *server)
{
    char next[sizeof VR_HDF5_MAGIC] = {0};
    int file = open(server->path, O_RDONLY);
    ssize_t end = vr_h5.H5Fget_file_image(server->file, NULL, 0);
    bool more = end > 0 && pread(file, next, sizeof next - 1, end) > 0;

    close(file);
    return more && vr_equal(next, VR_HDF5_MAGIC);
}

static void plan_memory(struct vr_hdf5_server *server)
{
    FILE *status = fopen("/proc/self/statm", "r");
    char pages[32];
    struct rlimit limit = {RLIM_INFINITY, RLIM_INFINITY};

    getrlimit(RLIMIT_AS, &limit);
    server->for_numbers = server->for_facts = limit.rlim_cur;
    if (status == NULL)
        return;
    if (fgets(pages, sizeof pages, status) != NULL)
        server->for_facts = vr_min(
            limit.rlim_cur, (size_t)(strtod(pages, NULL) * getpagesize() + 8 * server->bytes) +
                                2 * (size_t)LONGEST_TEXTS);
    fclose(status);
}

/* The library believes a damaged length, and would fill gigabytes. Only numbers can need those. */
static void limit_memory(const struct vr_hdf5_server *server, enum vr_hdf5_verb verb)
{
    struct rlimit limit;

    if (getrlimit(RLIMIT_AS, &limit) != 0)
        return;
    limit.rlim_cur = verb == VR_HDF5_NUMBERS ? server->for_numbers : server->for_facts;
    setrlimit(RLIMIT_AS, &limit);
}

static int open_file(struct vr_hdf5_server *server, struct vr_scope *scope)
{
    const char *cause = "this HDF5 file is damaged or cut short; copy or save it again";

    if (vr_hdf5_load(scope) != 0)
        return -1;

    /* Only the stdio driver opens a nameless file. The usual sieve rereads much of a wide array. */
    hid_t access = vr_hdf5_keep(vr_h5.H5Pcreate(*vr_h5.H5P_CLS_FILE_ACCESS_ID_g), scope);
    if (vr_h5.H5Pset_fapl_stdio(access) < 0 || vr_h5.H5Pset_sieve_buf_size(access, 4096) < 0 ||
        (server->file = vr_h5.H5Fopen(server->path, 0 /* read only */, access)) < 0) {
        vr_h5.H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, find_cause, &cause);
        return vr_fail(scope, "%s", cause);
    }
    if (precedes_another(server))
        return vr_fail(scope, "several HDF5 files are joined end to end; give each as an argument");
    plan_memory(server);
    /* Whatever the file says, and whatever the checks below miss, no other can now be opened. */
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){0});
    return 0;
}

static herr_t add_member(hid_t group, const char *name, const H5L_info_t *link, void *reply)
{
    (void)group, (void)link;
    add_string(reply, name, SIZE_MAX);
    return 0;
}

static int describe_group(hid_t group, struct vr_text *reply)
{
    hid_t settings = vr_hdf5_keep(vr_h5.H5Gget_create_plist(group), reply->scope);
    struct vr_hdf5_facts facts = {.kind = VR_HDF5_GROUP};
    unsigned tracked = 0;

    vr_text_add(reply, (const char *)&facts, sizeof facts);
    if (vr_h5.H5Pget_link_creation_order(settings, &tracked) < 0 ||
        vr_h5.H5Literate(group, tracked ? H5_INDEX_CRT_ORDER : H5_INDEX_NAME, H5_ITER_INC, NULL,
                         add_member, reply) < 0)
        return fail_damaged(reply->scope);
    return 0;
}

static int find_axis_ids(hid_t array, struct vr_hdf5_facts *facts, struct vr_scope *scope)
{
    htri_t labelled = vr_h5.H5Aexists(array, "DIMENSION_LIST");
    hvl_t lists[VR_HDF5_MOST_AXES];

    if (labelled <= 0)
        return labelled < 0 ? fail_damaged(scope) : 0;

    hid_t attribute = vr_hdf5_keep(vr_h5.H5Aopen(array, "DIMENSION_LIST", H5P_DEFAULT), scope);
    hid_t space = vr_hdf5_keep(vr_h5.H5Aget_space(attribute), scope);
    hid_t type = vr_hdf5_keep(vr_h5.H5Tvlen_create(*vr_h5.H5T_STD_REF_OBJ_g), scope);
    if (vr_h5.H5Sget_simple_extent_npoints(space) != (hssize_t)facts->rank ||
        vr_h5.H5Aread(attribute, type, lists) < 0)
        return fail_damaged(scope);
    for (size_t a = 0; a < facts->rank; a++) {
        facts->axis_ids[a] = lists[a].len > 0 ? *(hobj_ref_t *)lists[a].p : 0;
        vr_h5.H5free_memory(lists[a].p);
    }
    return 0;
}

/* An open dataset. */
struct array {
    hid_t id, settings, space, type, doubles;
    struct vr_hdf5_facts is;
    struct vr_strings parts;
    bool chunked;
};

static enum vr_hdf5_kind kind_of(const struct array *array)
{
    H5T_class_t class = vr_h5.H5Tget_class(array->type);

    if (array->doubles < 0)
        return class == H5T_STRING ? VR_HDF5_TEXT : VR_HDF5_OTHER;
    return class == H5T_INTEGER || class == H5T_ENUM ? VR_HDF5_INTEGERS : VR_HDF5_FLOATS;
}

static int open_array(hid_t id, struct array *array, struct vr_scope *scope)
{
    hsize_t shape[H5S_MAX_RANK], chunk[H5S_MAX_RANK] = {0};

    *array = (struct array){.id = id, .parts.scope = scope, .is.kind = VR_HDF5_ELSEWHERE};
    array->settings = vr_hdf5_keep(vr_h5.H5Dget_create_plist(id), scope);

    /* Before the shape, which a virtual dataset gets from its sources. */
    H5D_layout_t layout = vr_h5.H5Pget_layout(array->settings);
    if (layout == H5D_VIRTUAL || vr_h5.H5Pget_external_count(array->settings) > 0)
        return 0;
    array->chunked = layout == H5D_CHUNKED;
    array->space = vr_hdf5_keep(vr_h5.H5Dget_space(id), scope);
    array->type = vr_hdf5_keep(vr_h5.H5Dget_type(id), scope);

    int rank = vr_h5.H5Sget_simple_extent_dims(array->space, shape, NULL);
    if (layout < 0 || rank < 0 || array->type < 0 ||
        (array->chunked && vr_h5.H5Pget_chunk(array->settings, rank, chunk) != rank))
        return fail_damaged(scope);
    array->doubles = vr_hdf5_as_doubles(array->type, &array->parts);
    array->is.kind = kind_of(array);
    array->is.rank = (size_t)rank;
    array->is.compressed = vr_h5.H5Pget_nfilters(array->settings) > 0;
    for (int a = 0; a < rank; a++) {
        array->is.shape[a] = shape[a];
        array->is.chunk[a] = vr_max(chunk[a], 1);
    }
    return 0;
}

static int describe(const struct vr_hdf5_server *server, const char *path, struct vr_text *reply)
{
    struct vr_scope *scope = reply->scope;
    hid_t id = vr_hdf5_keep(vr_h5.H5Oopen(server->file, path, H5P_DEFAULT), scope);
    struct array array = {.is.kind = id < 0 ? VR_HDF5_ELSEWHERE : VR_HDF5_OTHER};
    H5I_type_t sort = vr_h5.H5Iget_type(id);
    H5L_info_t link;
    hobj_ref_t address;

    if (sort == H5I_GROUP)
        return describe_group(id, reply);
    if (id < 0 && (vr_h5.H5Lget_info(server->file, path, &link, H5P_DEFAULT) < 0 ||
                   link.type == H5L_TYPE_HARD))
        return fail_damaged(scope);
    if (sort == H5I_DATASET && open_array(id, &array, scope) != 0)
        return -1;
    if (sort == H5I_DATASET && vr_h5.H5Rcreate(&address, server->file, path, H5R_OBJECT, -1) >= 0)
        array.is.id = address;
    if (sort == H5I_DATASET && array.is.kind != VR_HDF5_ELSEWHERE) {
        array.is.most_cells = fmin((double)vr_h5.H5Dget_storage_size(id), server->bytes) *
                              (array.is.compressed ? BEST_COMPRESSION : 1) /
                              (double)vr_max(vr_h5.H5Tget_size(array.type), 1);
        if (find_axis_ids(id, &array.is, scope) != 0)
            return -1;
    }
    vr_text_add(reply, (const char *)&array.is, sizeof array.is);
    for (size_t i = 0; i < array.parts.count; i++)
        add_string(reply, array.parts.items[i], SIZE_MAX);
    return 0;
}

static void add_number(struct vr_text *reply, double value, bool single)
{
    if (value == floor(value) && fabs(value) < 1e18)
        vr_text_printf(reply, "%.0f", value);
    else if (single)
        vr_text_printf(reply, "%.7g", value);
    else
        vr_text_number(reply, value);
    vr_text_add(reply, "", 1);
}

/* All the values of an attribute or a dataset. An attribute's numbers keep every digit. */
static int add_texts(hid_t id, hid_t type, hid_t space, struct vr_text *reply)
{
    struct vr_scope *scope = reply->scope;
    struct vr_strings parts = {.scope = scope};
    bool attribute = vr_h5.H5Iget_type(id) == H5I_ATTR,
         varying = vr_h5.H5Tis_variable_str(type) > 0;
    bool text = vr_h5.H5Tget_class(type) == H5T_STRING;
    hid_t wanted =
        text ? vr_hdf5_keep(vr_h5.H5Tcopy(type), scope) : vr_hdf5_as_doubles(type, &parts);
    hssize_t count = vr_h5.H5Sget_simple_extent_npoints(space);
    size_t size = vr_h5.H5Tget_size(wanted);

    if (count == 0 || (!text && parts.count != 1))
        return 0;
    if (count < 0 || (double)count * (double)size > LONGEST_TEXTS)
        return fail_damaged(scope);

    void *values = vr_alloc(scope, (size_t)count, size);
    if (values == NULL)
        return -1;
    if ((attribute ? vr_h5.H5Aread(id, wanted, values)
                   : vr_h5.H5Dread(id, wanted, H5S_ALL, H5S_ALL, H5P_DEFAULT, values)) < 0)
        return fail_damaged(scope);
    for (size_t i = 0; i < (size_t)count; i++) {
        char *string = varying ? ((char **)values)[i] : (char *)values + i * size;

        if (text)
            add_string(reply, string != NULL ? string : "", varying ? SIZE_MAX : size);
        else
            add_number(reply, ((double *)values)[i],
                       !attribute && vr_h5.H5Tget_size(type) == sizeof(float));
        if (varying)
            vr_h5.H5free_memory(string);
    }
    return 0;
}

static int add_attribute(hid_t owner, const char *name, struct vr_text *reply)
{
    struct vr_scope *scope = reply->scope;
    htri_t present = vr_h5.H5Aexists(owner, name);

    if (present == 0)
        return 0;

    hid_t id = vr_hdf5_keep(vr_h5.H5Aopen(owner, name, H5P_DEFAULT), scope);
    if (id < 0)
        return fail_damaged(scope);
    return add_texts(id, vr_hdf5_keep(vr_h5.H5Aget_type(id), scope),
                     vr_hdf5_keep(vr_h5.H5Aget_space(id), scope), reply);
}

static int check_filters(const struct array *array, const char *path, struct vr_scope *scope)
{
    for (int i = 0; i < vr_h5.H5Pget_nfilters(array->settings); i++) {
        char name[32] = {0};
        H5Z_filter_t filter = vr_h5.H5Pget_filter2(array->settings, (unsigned)i, NULL, NULL, NULL,
                                                   sizeof name - 1, name, NULL);

        if (vr_h5.H5Zfilter_avail(filter) <= 0)
            return vr_fail(scope,
                           "'%s' is compressed by filter %d (%s), which HDF5 itself lacks; save it "
                           "with gzip, or uncompressed",
                           path + 1, filter, *name != '\0' ? name : "unnamed");
    }
    return 0;
}

/* The library would give zeros for what is missing. */
static bool is_written(const struct array *array, const struct vr_hdf5_request *request)
{
    size_t rank = array->is.rank, at[VR_HDF5_MOST_AXES] = {0}, span[VR_HDF5_MOST_AXES];

    if (!array->chunked)
        return vr_h5.H5Dget_storage_size(array->id) > 0;
    for (size_t a = 0; a < rank; a++)
        span[a] = request->start[a] % array->is.chunk[a] + request->count[a];
    do {
        hsize_t corner[VR_HDF5_MOST_AXES], bytes = 0;

        for (size_t a = 0; a < rank; a++)
            corner[a] = request->start[a] - request->start[a] % array->is.chunk[a] + at[a];
        if (vr_h5.H5Dget_chunk_storage_size(array->id, corner, &bytes) < 0 || bytes == 0)
            return false;
    } while (vr_next_tile(at, array->is.chunk, span, rank));
    return true;
}

static int add_numbers(const struct array *array, const struct vr_hdf5_request *request,
                       struct vr_text *reply)
{
    struct vr_scope *scope = reply->scope;
    hsize_t start[VR_HDF5_MOST_AXES], count[VR_HDF5_MOST_AXES];
    size_t size = array->parts.count * sizeof(double);

    for (size_t a = 0; a < array->is.rank; a++) {
        start[a] = request->start[a];
        size *= count[a] = request->count[a];
    }
    if (!is_written(array, request))
        return vr_fail(scope,
                       "part of '%s' was never written, or is damaged; copy or save the file again",
                       request->path + 1);
    if ((reply->bytes = VR_NEW(scope, char, size)) == NULL)
        return -1;
    reply->length = size;

    hid_t box = vr_hdf5_keep(vr_h5.H5Screate_simple((int)array->is.rank, count, NULL), scope);
    if (vr_h5.H5Sselect_hyperslab(array->space, H5S_SELECT_SET, start, NULL, count, NULL) < 0 ||
        vr_h5.H5Dread(array->id, array->doubles, box, array->space, H5P_DEFAULT, reply->bytes) < 0)
        return fail_damaged(scope);
    return 0;
}

int vr_hdf5_answer(void *state, const void *request, struct vr_text *reply)
{
    struct vr_hdf5_server *server = state;
    const struct vr_hdf5_request *asked = request;
    struct vr_scope *scope = reply->scope;
    struct array array;

    if (server->file <= 0 && open_file(server, scope) != 0)
        return -1;
    limit_memory(server, asked->verb);
    if (asked->verb == VR_HDF5_DESCRIBE)
        return describe(server, asked->path, reply);

    hid_t id = vr_hdf5_keep(vr_h5.H5Oopen(server->file, asked->path, H5P_DEFAULT), scope);
    if (asked->verb == VR_HDF5_ATTRIBUTE)
        return add_attribute(id, asked->attribute, reply);
    if (open_array(id, &array, scope) != 0 || check_filters(&array, asked->path, scope) != 0)
        return -1;
    return asked->verb == VR_HDF5_NUMBERS ? add_numbers(&array, asked, reply)
                                          : add_texts(id, array.type, array.space, reply);
}

#endif
