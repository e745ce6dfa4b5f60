/* NumPy's .npy arrays of up to three axes. The file does not say which axis is which. */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/nearest.h"
#include "io/read/attach.h"
#include "io/read/cautions.h"
#include "io/read/reader.h"

#define MAGIC "\x93NUMPY"

enum { LONGEST_HEADER = 64 << 10, BYTES_AT_ONCE = 1 << 20 };
enum role { DRAW, CHAIN, VARIABLE, ROLES };

static const char *const role_names[] = {"draw", "chain", "variable"};

struct axis {
    size_t length, stride;
};

struct array {
    char byte_order, kind;
    size_t item_size, rank, count;
    struct axis axes[ROLES];
    unsigned char *bytes;
};

static bool detect(const struct vr_source *source, const struct vr_input *input)
{
    (void)input;
    return vr_starts_with(source->ahead, MAGIC);
}

static int fail_header(const struct vr_source *source)
{
    return vr_fail(source->scope, "%s: its .npy header is damaged; save the array again",
                   source->name);
}

static const char *take_header(struct vr_source *source)
{
    unsigned char start[sizeof MAGIC + 1] = {0};
    uint32_t length = 0;
    size_t taken;

    if (vr_source_read(source, start, sizeof start, &taken, source->scope) != 0)
        return NULL;

    unsigned version = start[strlen(MAGIC)];
    if (vr_source_read(source, &length, version == 1 ? 2 : 4, &taken, source->scope) != 0)
        return NULL;
    if (memcmp(start, MAGIC, strlen(MAGIC)) != 0 || version < 1 || version > 3 ||
        length > LONGEST_HEADER) {
        fail_header(source);
        return NULL;
    }

    char *header = VR_NEW(source->scope, char, length + 1);
    return header == NULL || vr_source_read(source, header, length, &taken, source->scope) != 0
               ? NULL
               : header;
}

/* What follows a key of the header's dictionary; empty if it is absent. */
static const char *value_of(const char *header, const char *key)
{
    const char *at = strstr(header, key);

    return at != NULL ? at + strlen(key) + strspn(at + strlen(key), "'\": ") : "";
}

static int parse_type(const struct vr_source *source, const char *type, struct array *array)
{
    static const char *const known[] = {"f4", "f8", "b1", "i1", "i2", "i4",
                                        "i8", "u1", "u2", "u4", "u8", NULL};

    if (*type == '\0')
        return fail_header(source);
    if (strchr("<>|=", *type) == NULL ||
        !vr_among(vr_format(source->scope, "%.*s", (int)strcspn(type + 1, "'\""), type + 1), known))
        return vr_fail(source->scope,
                       "%s: it holds objects, records or other items that are not plain numbers; "
                       "save array.astype(float)",
                       source->name);
    array->byte_order = type[0];
    array->kind = type[1];
    array->item_size = (size_t)(type[2] - '0');
    return 0;
}

static int parse_shape(const struct vr_source *source, const char *shape, bool first_fastest,
                       struct array *array)
{
    double bytes = (double)array->item_size;
    char *end;

    if (*shape++ != '(')
        return fail_header(source);
    for (; *(shape += strspn(shape, " ,L")) != ')'; shape = end) {
        if (*shape < '0' || *shape > '9')
            return fail_header(source);
        if (array->rank == ROLES)
            return vr_fail(
                source->scope,
                "%s: the array has more than three axes; reshape it to draws, chains and variables",
                source->name);
        array->axes[array->rank].length = strtoull(shape, &end, 10);
        bytes *= (double)array->axes[array->rank++].length;
    }
    if (array->rank == 0 || bytes == 0)
        return vr_fail(source->scope, "%s: there are no draws; save an array of them",
                       source->name);
    if (bytes > vr_memory_limit())
        return vr_fail(
            source->scope,
            "%s: the array claims %.3g GB, which is more than memory holds; save it in parts",
            source->name, bytes / 1e9);
    array->count = 1;
    for (size_t i = 0; i < array->rank; i++) {
        struct axis *axis = &array->axes[first_fastest ? i : array->rank - 1 - i];

        axis->stride = array->count;
        array->count *= axis->length;
    }
    return 0;
}

/* Memory grows with what is there, not with what the header claims. */
static int take_items(struct vr_source *source, struct array *array)
{
    size_t size = array->count * array->item_size;

    array->bytes = VR_NEW(source->scope, unsigned char, array->item_size);
    if (array->bytes == NULL)
        return -1;
    for (size_t done = 0, taken; done < size; done += taken) {
        size_t wanted = vr_min(size - done, BYTES_AT_ONCE);

        if (VR_RESERVE(source->scope, array->bytes, done + wanted) != 0 ||
            vr_source_read(source, array->bytes + done, wanted, &taken, source->scope) != 0)
            return -1;
        if (taken < wanted)
            return vr_fail(source->scope,
                           "%s: it is cut short, with %zu of its %zu values; save or copy it again",
                           source->name, (done + taken) / array->item_size, array->count);
    }
    if (vr_source_peek(source, 1) != 0)
        return -1;
    if (source->available > 0)
        return vr_fail(source->scope, "%s: more follows the array; save one array in each file",
                       source->name);
    return 0;
}

static double item(const struct array *array, size_t place)
{
    size_t size = array->item_size;
    const unsigned char *bytes = array->bytes + place * size;
    bool big_endian = array->byte_order == '>';
    bool negative = array->kind == 'i' && (bytes[big_endian ? 0 : size - 1] & 0x80) != 0;
    union {
        unsigned char bytes[sizeof(double)];
        uint64_t natural;
        int64_t integer;
        double wide;
        float narrow;
    } value = {.integer = negative ? -1 : 0};

    for (size_t i = 0; i < size; i++)
        value.bytes[i] = bytes[big_endian ? size - 1 - i : i];
    if (array->kind == 'f')
        return size == sizeof(double) ? value.wide : value.narrow;
    return negative ? (double)value.integer : (double)value.natural;
}

/* The mean distance between neighbours along one of the first two axes, in the first variable. */
static double roughness(const struct array *array, size_t axis)
{
    struct axis along = array->axes[axis], across = array->axes[1 - axis];
    double sum = 0;

    for (size_t i = 1; i < along.length; i++)
        for (size_t k = 0, at = i * along.stride; k < across.length; k++, at += across.stride)
            sum += fabs(item(array, at) - item(array, at - along.stride));
    return sum / (double)((along.length - 1) * across.length);
}

/*
 * Draws follow one another closely; where that does not show, there are more of them than chains.
 */
static const char *infer_layout(const struct array *array)
{
    if (array->rank < ROLES)
        return array->rank == 1 ? "draw" : "draw,variable";

    bool draws_first = array->axes[0].length >= array->axes[1].length;
    if (vr_min(array->axes[0].length, array->axes[1].length) >= 20) {
        double ratio = roughness(array, 0) / roughness(array, 1);

        draws_first = ratio < 0.8 || (draws_first && !(ratio > 1.25));
    }
    return draws_first ? "draw,chain,variable" : "chain,draw,variable";
}

static int assign_axes(const struct vr_source *source, const struct array *array,
                       const char *layout, struct axis *by_role)
{
    struct vr_scope *scope = source->scope;
    struct vr_strings given = {.scope = scope}, known = {.scope = scope};

    vr_strings_split(&given, layout, ", ");
    /* emcee's words for the same three. */
    vr_strings_split(&known, "draw chain variable step walker dim", " ");
    if (given.count != array->rank)
        return vr_fail(scope, "%s: the array has %zu axes; name each in --layout", source->name,
                       array->rank);
    for (size_t i = 0; i < given.count; i++) {
        size_t role = vr_choose("axis", given.items[i], &known, scope);

        if (role == VR_NONE)
            return vr_blame(scope, "--layout");
        if (by_role[role % ROLES].stride != 0)
            return vr_misuse(scope, "--layout has two axes for the %ss; give one",
                             role_names[role % ROLES]);
        by_role[role % ROLES] = array->axes[i];
    }
    if (by_role[DRAW].stride == 0)
        return vr_misuse(scope, "--layout has no axis for the draws; give one");
    if (by_role[VARIABLE].length > VR_MOST_COLUMNS)
        return vr_fail(scope,
                       "%s: more than %d columns; save fewer variables, or give vr-cat --layout",
                       source->name, VR_MOST_COLUMNS);
    return 0;
}

static struct vr_table *tabulate(const struct array *array, const struct axis *by_role,
                                 struct vr_origin *origin, const struct vr_loading *loading)
{
    VR_LOCAL(local, loading->scope);
    struct axis draws = by_role[DRAW], chains = by_role[CHAIN], variables = by_role[VARIABLE];
    struct vr_table *table = vr_table_new(loading->spool, loading->scope);
    double *column = VR_NEW(&local, double, (draws.length * chains.length));

    if (table == NULL || column == NULL)
        return NULL;
    table->rows = draws.length * chains.length;
    for (size_t c = 0; c < chains.length; c++)
        if (vr_table_add_chain(table, draws.length, origin) != 0)
            return NULL;
    for (size_t j = 0; j < variables.length; j++) {
        for (size_t r = 0; r < table->rows; r++)
            column[r] = item(array, r % draws.length * draws.stride +
                                        r / draws.length * chains.stride + j * variables.stride);
        if (vr_table_add_column(table, vr_format(loading->scope, "x%zu", j + 1)) != 0 ||
            vr_table_fill(table, j, column, table->rows) != 0)
            return NULL;
    }
    return table;
}

static void tell_layout(const struct vr_table *table, const char *layout)
{
    size_t draws = table->chains[0].rows;

    vr_table_remark(table, draws < vr_max(table->width, table->chain_count) ? "warning" : "note",
                    "%s: the layout is taken to be %s: %zu chain%s of %zu draws of %zu variable%s; "
                    "vr-cat --layout overrides it",
                    vr_table_source(table), layout, table->chain_count,
                    table->chain_count > 1 ? "s" : "", draws, table->width,
                    table->width > 1 ? "s" : "");
}

static int read_array(struct vr_source *source, struct vr_loading *loading)
{
    const struct vr_input *input = loading->input;
    struct axis by_role[ROLES] = {{.length = 1}, {.length = 1}, {.length = 1}};
    struct vr_origin *origin = vr_origin_new(source->name, loading->scope);
    const char *header = take_header(source);
    struct array array = {0};

    if (origin == NULL || header == NULL ||
        parse_type(source, value_of(header, "descr"), &array) != 0)
        return -1;

    const char *order = value_of(header, "fortran_order");
    if (!vr_starts_with(order, "True") && !vr_starts_with(order, "False"))
        return fail_header(source);
    if (parse_shape(source, value_of(header, "shape"), *order == 'T', &array) != 0 ||
        take_items(source, &array) != 0)
        return -1;

    bool assumed =
        input->layout == NULL || (input->path_count > 1 && vr_names_log_density(source->name));
    const char *layout = assumed ? infer_layout(&array) : input->layout;
    if (assign_axes(source, &array, layout, by_role) != 0)
        return -1;
    /* How flattening would order the rows, whichever way the bytes lie. */
    origin->order = by_role[CHAIN].length > 1 &&
                            (by_role[DRAW].stride > by_role[CHAIN].stride) == (*order == 'F')
                        ? VR_TAKING_TURNS
                        : VR_STACKED;
    origin->unnamed = true;

    struct vr_table *table = tabulate(&array, by_role, origin, loading);
    if (table == NULL || (input->walkers == 0 && vr_check_turns(table) != 0))
        return -1;
    if (assumed && array.rank > 1)
        tell_layout(table, layout);
    return vr_loading_add(loading, table);
}

const struct vr_reader vr_reader_npy = {.name = "npy", .detect = detect, .read = read_array};
