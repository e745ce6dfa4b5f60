#include "fit/fingerprint.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/pipeline.h"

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
    const struct vr_columns *state = &draws->roles.state;
    const struct vr_fingerprint *other = hashing->other;
    struct hasher *hasher = task->worker;

    memset(hasher->hashes, 0, sizeof hasher->hashes);
    for (size_t j = 0; j < (state->count > 0 ? state->count : draws->integrands.count); j++) {
        if (vr_table_read(draws->table,
                          state->count > 0 ? state->at[j] : draws->integrands.items[j].column,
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

int vr_fingerprint_take(const struct vr_draws *draws, const struct vr_fingerprint *other,
                        struct vr_fingerprint *print, struct vr_scope *scope)
{
    static const struct vr_pipeline pipeline = {.worker_size = sizeof(struct hasher),
                                                .take = take_rows,
                                                .work = hash_rows,
                                                .give = add_hashes};
    size_t count = draws->table->chain_count;

    *print = (struct vr_fingerprint){.chains = VR_NEW(scope, struct vr_chain_print, count),
                                     .chain_count = count};
    if (print->chains == NULL)
        return -1;
    return vr_pipeline_run(&pipeline,
                           &(struct hashing){.draws = draws, .other = other, .print = print},
                           VR_NONE, scope);
}

int vr_fingerprint_join(struct vr_fingerprint *print, const struct vr_fingerprint *more,
                        size_t shard, struct vr_scope *scope)
{
    if (VR_RESERVE(scope, print->chains, print->chain_count + more->chain_count) != 0)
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
    return good ? 0 : vr_fail(scope, "its hashes of the training rows are missing or damaged");
}

/* The first training chain like this one that is not yet taken. Most come in their old order. */
static size_t find_chain(const struct vr_fingerprint *training, const struct vr_chain_print *chain,
                         const bool *taken, size_t from)
{
    for (size_t i = 0; i < training->chain_count; i++) {
        size_t c = (from + i) % training->chain_count;

        if (!taken[c] && training->chains[c].hash == chain->hash &&
            training->chains[c].rows == chain->rows)
            return c;
    }
    return VR_NONE;
}

int vr_fingerprint_match(const struct vr_fingerprint *training, const struct vr_fingerprint *print,
                         size_t *firsts, size_t *shard, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    bool *taken = VR_NEW(&local, bool, training->chain_count), whole = true;
    size_t *starts = VR_NEW(&local, size_t, training->chain_count + 1), found = 0;

    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t c = 0; c < training->chain_count; c++)
        starts[c + 1] = starts[c] + training->chains[c].rows;
    for (size_t c = 0, last = 0; c < print->chain_count; c++) {
        size_t match = find_chain(training, &print->chains[c], taken, last);

        if (match == VR_NONE)
            continue;
        taken[last = match] = true;
        firsts[c] = starts[match];
        *shard = found++ == 0 || *shard == training->chains[match].shard
                     ? training->chains[match].shard
                     : 0;
    }
    for (size_t c = 1; c < training->chain_count; c++)
        whole &=
            taken[c] == taken[c - 1] || training->chains[c].shard != training->chains[c - 1].shard;
    if (found == print->chain_count && whole)
        return 1;
    /* Separate runs can share their starting row. */
    if (found == 0 && print->shared_rows < 2)
        return 0;
    return vr_fail(scope, "these rows overlap those that the coefficients were fitted to, but are "
                          "not just those, so the errors would be too small; give the training "
                          "chains as they were, or others altogether");
}
