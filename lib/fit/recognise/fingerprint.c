#include "fit/recognise/fingerprint.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/pipeline.h"
#include "stats/order.h"

enum { CHUNK = 4000, ROWS_IN_A_TASK = 64000 };

static size_t place_in(const struct vr_fingerprint *print, uint64_t hash)
{
    size_t place = print->sketch_count;

    while (place > 0 && print->sketch[place - 1] >= hash)
        place--;
    return place;
}

static void add_to_sketch(struct vr_fingerprint *print, uint64_t hash)
{
    size_t place = place_in(print, hash);

    if (place == VR_SKETCH_SIZE || (place < print->sketch_count && print->sketch[place] == hash))
        return;
    print->sketch_count = vr_min(print->sketch_count + 1, VR_SKETCH_SIZE);
    memmove(print->sketch + place + 1, print->sketch + place,
            (print->sketch_count - 1 - place) * sizeof hash);
    print->sketch[place] = hash;
}

struct hashing {
    const struct vr_draws *draws;
    struct vr_columns columns;
    const struct vr_fingerprint *other;
    struct vr_fingerprint *print;
    bool seen[VR_SKETCH_SIZE];
    size_t chain, row; /* of the next task */
};

struct hasher {
    size_t chain, first, rows;
    uint64_t hashes[CHUNK], total;
    double values[CHUNK];
    struct vr_fingerprint own;
    bool seen[VR_SKETCH_SIZE];
};

static int take_rows(struct vr_task *task)
{
    struct hashing *hashing = task->job;
    struct hasher *hasher = task->worker;
    const struct vr_table *table = hashing->draws->table;

    if (hashing->chain == table->chain_count)
        return 0;

    size_t rows = table->chains[hashing->chain].rows;
    hasher->chain = hashing->chain;
    hasher->first = hashing->row;
    hasher->rows = vr_min(ROWS_IN_A_TASK, rows - hashing->row);
    hashing->row = (hashing->row + hasher->rows) % rows;
    hashing->chain += hashing->row == 0;
    return 1;
}

static int hash_chunk(const struct vr_task *task, size_t position, size_t rows)
{
    const struct hashing *hashing = task->job;
    const struct vr_draws *draws = hashing->draws;
    const struct vr_fingerprint *other = hashing->other;
    struct hasher *hasher = task->worker;

    memset(hasher->hashes, 0, sizeof hasher->hashes);
    for (size_t j = 0; j < hashing->columns.count; j++) {
        if (vr_table_read(draws->table, hashing->columns.at[j],
                          draws->table->chains[hasher->chain].first + position, rows,
                          hasher->values, task->scope) != 0)
            return -1;
        for (size_t r = 0; r < rows; r++)
            hasher->hashes[r] = vr_hash_double(
                hasher->hashes[r], hasher->values[r] == hasher->values[r] ? hasher->values[r] : 0);
    }
    for (size_t r = 0; r < rows; r++) {
        uint64_t hash = hasher->hashes[r];
        size_t place = other != NULL ? place_in(other, hash) : 0;

        hasher->total += vr_mix(hash + position + r);
        add_to_sketch(&hasher->own, hash);
        if (other != NULL && place < other->sketch_count && other->sketch[place] == hash)
            hasher->seen[place] = true;
    }
    return 0;
}

static int hash_rows(struct vr_task *task)
{
    struct hasher *hasher = task->worker;

    hasher->total = 0;
    for (size_t done = 0; done < hasher->rows; done += CHUNK)
        if (hash_chunk(task, hasher->first + done, vr_min(CHUNK, hasher->rows - done)) != 0)
            return -1;
    return 0;
}

static int add_hashes(struct vr_task *task)
{
    struct hashing *hashing = task->job;
    const struct hasher *hasher = task->worker;

    hashing->print->chains[hasher->chain].hash += hasher->total;
    hashing->print->chains[hasher->chain].rows += hasher->rows;
    for (size_t i = 0; i < hasher->own.sketch_count; i++)
        add_to_sketch(hashing->print, hasher->own.sketch[i]);
    for (size_t i = 0; i < VR_SKETCH_SIZE; i++) {
        hashing->print->shared_rows += hasher->seen[i] && !hashing->seen[i];
        hashing->seen[i] |= hasher->seen[i];
    }
    return 0;
}

struct vr_columns vr_fingerprint_columns(const struct vr_draws *draws, struct vr_scope *scope)
{
    struct vr_columns columns = {0};

    if (draws->roles.state.count > 0)
        return draws->roles.state;
    for (size_t i = 0; i < draws->integrands.count; i++)
        vr_columns_add(&columns, draws->integrands.items[i].column, scope);
    return columns;
}

int vr_fingerprint_take(const struct vr_draws *draws, const struct vr_fingerprint *other,
                        struct vr_fingerprint *print, struct vr_scope *scope)
{
    static const struct vr_pipeline pipeline = {.worker_size = sizeof(struct hasher),
                                                .take = take_rows,
                                                .work = hash_rows,
                                                .give = add_hashes};
    const struct vr_table *table = draws->table;
    size_t count = table->chain_count, each = vr_landmarks_per_chain(count);
    struct hashing hashing = {.draws = draws,
                              .columns = vr_fingerprint_columns(draws, scope),
                              .other = other,
                              .print = print};

    *print = (struct vr_fingerprint){.chains = VR_NEW(scope, struct vr_chain_print, count),
                                     .chain_count = count,
                                     .marks = VR_NEW(scope, struct vr_landmark, (count * each)),
                                     .marks_per_chain = each};
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t c = 0; c < count; c++)
        if (vr_landmarks_take(table, &hashing.columns, table->chains[c].first,
                              table->chains[c].rows, vr_marks_of(print, c), each, scope) != 0)
            return -1;
    return vr_pipeline_run(&pipeline, &hashing, VR_NONE, scope);
}

/* The more chains there are, the fewer landmarks each keeps. */
static int join_landmarks(struct vr_fingerprint *print, const struct vr_fingerprint *more,
                          struct vr_scope *scope)
{
    size_t own = print->chain_count, chains = own + more->chain_count;
    size_t each = vr_min(more->marks_per_chain, vr_landmarks_per_chain(chains));

    each = own > 0 ? vr_min(each, print->marks_per_chain) : each;
    if (each > 0 && VR_RESERVE(scope, print->marks, chains * each) != 0)
        return -1;
    for (size_t c = each < print->marks_per_chain ? 0 : own; each > 0 && c < chains; c++)
        memmove(print->marks + c * each,
                c < own ? vr_marks_of(print, c) : vr_marks_of(more, c - own),
                each * sizeof *print->marks);
    print->marks_per_chain = each;
    return 0;
}

int vr_fingerprint_join(struct vr_fingerprint *print, const struct vr_fingerprint *more,
                        size_t shard, struct vr_scope *scope)
{
    if (join_landmarks(print, more, scope) != 0 ||
        VR_RESERVE(scope, print->chains, print->chain_count + more->chain_count) != 0)
        return -1;
    for (size_t c = 0; c < more->chain_count; c++) {
        print->chains[print->chain_count] = more->chains[c];
        print->chains[print->chain_count++].shard = shard;
    }
    for (size_t i = 0; i < more->sketch_count; i++)
        add_to_sketch(print, more->sketch[i]);
    return 0;
}

void vr_fingerprint_record(const struct vr_fingerprint *print, struct vr_meta *meta)
{
    VR_LOCAL(local, meta->scope);
    struct vr_text chains = {.scope = &local}, sketch = {.scope = &local};

    for (size_t c = 0; c < print->chain_count; c++)
        vr_text_printf(&chains, "%s%zu/%zu/%" PRIx64, c > 0 ? "," : "", print->chains[c].shard,
                       print->chains[c].rows, print->chains[c].hash);
    for (size_t i = 0; i < print->sketch_count; i++)
        vr_text_printf(&sketch, "%s%" PRIx64, i > 0 ? "," : "", print->sketch[i]);
    vr_meta_set(meta, "chain-hashes", vr_text_string(&chains));
    vr_meta_set(meta, "row-hashes", vr_text_string(&sketch));
    if (print->marks_per_chain == 0)
        return;
    vr_meta_add(meta, "landmarks-per-chain", "%zu", print->marks_per_chain);
    vr_meta_add_numbers(meta, "landmarks", (const double *)print->marks,
                        print->chain_count * print->marks_per_chain * VR_LANDMARK_WIDTH);
}

/* Read a number and step past the one separator after it. */
static bool scan(const char **at, int base, char separator, uint64_t *number)
{
    char *end;

    *number = strtoull(*at, &end, base);
    bool good = end > *at && (*end == separator || (*end == '\0' && separator == ','));
    *at = end + (*end != '\0');
    return good;
}

static int read_landmarks(struct vr_fingerprint *print, const struct vr_meta *meta,
                          struct vr_scope *scope)
{
    if (vr_meta_count(meta, "landmarks-per-chain", 1, UINT16_MAX, &print->marks_per_chain, scope) !=
        0)
        return -1;
    if (print->marks_per_chain == 0)
        return 0;
    print->marks = (struct vr_landmark *)vr_meta_numbers(
        meta, "landmarks", print->chain_count * print->marks_per_chain * VR_LANDMARK_WIDTH, scope);
    return print->marks != NULL ? 0 : -1;
}

int vr_fingerprint_read(struct vr_fingerprint *print, const struct vr_meta *meta,
                        struct vr_scope *scope)
{
    const char *chains = vr_meta_get(meta, "chain-hashes"),
               *sketch = vr_meta_get(meta, "row-hashes");
    bool good = chains != NULL && sketch != NULL && *chains != '\0';

    *print = (struct vr_fingerprint){0};
    for (uint64_t shard = 0, rows = 0, hash = 0; good && *chains != '\0';) {
        good = scan(&chains, 10, '/', &shard) && scan(&chains, 10, '/', &rows) &&
               scan(&chains, 16, ',', &hash);
        if (VR_RESERVE(scope, print->chains, print->chain_count + 1) != 0)
            return -1;
        print->chains[print->chain_count++] =
            (struct vr_chain_print){.rows = rows, .shard = shard, .hash = hash};
    }
    for (uint64_t hash; good && *sketch != '\0'; add_to_sketch(print, hash))
        good = scan(&sketch, 16, ',', &hash);
    return good ? read_landmarks(print, meta, scope)
                : vr_fail(scope, "its hashes of the training rows are missing or damaged");
}

bool vr_fingerprint_shares_rows(const struct vr_fingerprint *print, size_t dimension, size_t shared,
                                size_t rows)
{
    size_t marks = print->chain_count * print->marks_per_chain;
    double tie = marks > 0 ? vr_landmarks_tie_chance(print->marks, marks, dimension) : 0;

    return vr_is_beyond_chance(shared, VR_SKETCH_SIZE * (double)rows * tie);
}

int vr_fingerprint_find_copy(const struct vr_fingerprint *print, size_t shards[2],
                             struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t each = print->marks_per_chain, count = each > 0 ? print->chain_count : 0;
    double *keys = VR_NEW(&local, double, count);
    uint64_t *items = VR_NEW(&local, uint64_t, (2 * count));

    if (count == 0 || vr_check_memory(scope) != 0)
        return vr_check_memory(scope);
    for (size_t c = 0; c < count; c++)
        keys[c] = vr_marks_of(print, c)->at[0];

    /* In the order of their first landmarks, copies come close together. */
    struct vr_order order = vr_sort(keys, count, items, items + count);
    for (size_t rank = 0; rank < count; rank++) {
        size_t a = vr_place_of(&order, rank);
        const struct vr_landmark *marks = vr_marks_of(print, a);
        struct vr_landmark slack = vr_landmarks_slack(marks, each);
        double last = keys[a] + VR_ROUNDING * fabs(keys[a]) + slack.at[0];

        if (!vr_landmarks_are_telling(marks, each, &slack))
            continue;
        for (size_t next = rank + 1; next < count && vr_value_of(&order, next) <= last; next++) {
            size_t b = vr_place_of(&order, next);

            shards[0] = vr_min(print->chains[a].shard, print->chains[b].shard);
            shards[1] = vr_max(print->chains[a].shard, print->chains[b].shard);
            if (shards[0] != shards[1] &&
                vr_landmarks_agree(marks, vr_marks_of(print, b), each, &slack))
                return 1;
        }
    }
    return 0;
}
