#include "fit/shard/manifest.h"

#include <inttypes.h>

#include "base/number.h"
#include "io/stream/document.h"

enum { MOST_SHARDS = 1000000, MISSING_SHOWN = 10 };

int vr_take_shard(const char *text, void *target, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_shard *shard = target;
    const char *slash = text != NULL ? strchr(text, '/') : NULL;

    if (slash == NULL ||
        !vr_parse_count(vr_trimmed(&local, text, (size_t)(slash - text)), &shard->number) ||
        !vr_parse_count(slash + 1, &shard->count) || shard->number < 1 ||
        shard->number > shard->count || shard->count > MOST_SHARDS)
        return vr_misuse(scope, "a shard is I/N with I from 1 to N, such as 3/8, not '%s'",
                         text != NULL ? text : "");
    return 0;
}

int vr_shard_record(struct vr_shard shard, const char *kind, const struct vr_draws *draws,
                    struct vr_meta *document)
{
    static const char *const common[] = {"target", "sampler", "weights", "limit"};
    VR_LOCAL(local, document->scope);
    struct vr_fingerprint print;

    if (vr_fingerprint_take(draws, NULL, &print, &local) != 0)
        return -1;
    vr_meta_set(document, "vr", kind);
    vr_meta_add(document, "shard", "%zu/%zu", shard.number, shard.count);
    vr_meta_add(document, VR_JOB "shards", "%zu", shard.count);
    vr_meta_add(document, VR_JOB "dimension", "%zu", draws->roles.state.count);
    vr_meta_add(document, VR_JOB "weighted", "%d", draws->roles.weight != VR_NONE);
    for (size_t i = 0; i < VR_LENGTH(common); i++)
        vr_meta_set(document, vr_format(&local, VR_JOB "%s", common[i]),
                    vr_meta_get(&draws->roles.meta, common[i]));
    vr_fingerprint_record(&print, document);
    return vr_check_memory(&local);
}

int vr_shard_damaged(const struct vr_origin *document, struct vr_scope *scope)
{
    return vr_fail(scope, "%s: the file is damaged: %s; run its shard again", document->name,
                   scope->context->message);
}

/* A key of the job that `a` has, and `b` has not or has otherwise; or NULL. */
static const char *find_difference(const struct vr_meta *a, const struct vr_meta *b)
{
    for (size_t i = 0; i < a->count; i++) {
        const struct vr_entry *entry = &a->entries[i];

        if (vr_starts_with(entry->key, VR_JOB) && !vr_meta_is(b, entry->key, entry->value))
            return entry->key;
    }
    return NULL;
}

static int check_same_job(const struct vr_origin *document, const struct vr_origin *model,
                          struct vr_scope *scope)
{
    const char *key = find_difference(&document->meta, &model->meta);

    key = key != NULL ? key : find_difference(&model->meta, &document->meta);
    if (key == NULL)
        return 0;

    const char *ours = vr_meta_get(&document->meta, key), *theirs = vr_meta_get(&model->meta, key);
    return vr_fail(scope,
                   "%s: it is from another fit than %s: it has %s '%.60s', not '%.60s'; run all "
                   "the shards alike",
                   document->name, model->name, key + strlen(VR_JOB), ours != NULL ? ours : "",
                   theirs != NULL ? theirs : "");
}

static int check_one_job(const struct vr_origin *documents, size_t count, struct vr_scope *scope)
{
    /* If the first is the odd one out, it should get the blame. */
    const struct vr_origin *model =
        count > 2 && check_same_job(&documents[1], &documents[2], scope) == 0 ? &documents[1]
                                                                              : &documents[0];

    for (size_t i = 0; i < count; i++)
        if (check_same_job(&documents[i], model, scope) != 0)
            return -1;
    return 0;
}

static int check_all_present(const struct vr_origin *ordered, size_t count, struct vr_scope *scope)
{
    struct vr_text numbers = {.scope = scope};
    size_t missing = 0;

    for (size_t i = 0; i < count; i++)
        if (ordered[i].name == NULL && missing++ < MISSING_SHOWN)
            vr_text_printf(&numbers, "%s%zu", missing > 1 ? ", " : "", i + 1);
    if (missing > MISSING_SHOWN)
        vr_text_printf(&numbers, " and %zu more", missing - MISSING_SHOWN);
    if (missing == 0)
        return 0;
    return vr_fail(scope, "of %zu shards, %s %s missing; run %s again, and merge them all", count,
                   vr_text_string(&numbers), missing > 1 ? "are" : "is",
                   missing > 1 ? "those" : "that one");
}

static struct vr_origin *put_in_order(const struct vr_origin *documents, size_t given,
                                      size_t *count, struct vr_scope *scope)
{
    struct vr_origin *ordered = NULL;

    for (size_t i = 0; i < given; i++) {
        struct vr_shard shard;

        if (vr_take_shard(vr_meta_get(&documents[i].meta, "shard"), &shard, scope) != 0 ||
            (i > 0 && shard.count != *count &&
             vr_fail(scope, "it counts %zu shards, not %zu", shard.count, *count) != 0)) {
            vr_shard_damaged(&documents[i], scope);
            return NULL;
        }
        if (i == 0 && (ordered = VR_NEW(scope, struct vr_origin, *count = shard.count)) == NULL)
            return NULL;
        if (ordered[shard.number - 1].name != NULL) {
            vr_fail(scope, "%s: shard %zu/%zu is repeated: %s is it too; give each shard once",
                    documents[i].name, shard.number, shard.count, ordered[shard.number - 1].name);
            return NULL;
        }
        ordered[shard.number - 1] = documents[i];
    }
    return ordered == NULL || check_all_present(ordered, *count, scope) != 0 ? NULL : ordered;
}

/* Hashes of chains and of rows, each with the first shard to have had it. */
struct claims {
    struct vr_names hashes;
    size_t *owners;
    size_t rows; /* of the shards so far */
};

/* Returns the earlier shard that has the hash, or VR_NONE. */
static size_t claim(struct claims *claims, char kind, uint64_t hash, size_t shard)
{
    struct vr_scope *scope = claims->hashes.list.scope;
    const char *key = vr_format(scope, "%c%" PRIx64, kind, hash);
    size_t place = vr_names_find(&claims->hashes, key), count = claims->hashes.list.count;

    if (place < count)
        return claims->owners[place] == shard ? VR_NONE : claims->owners[place];
    if (VR_RESERVE(scope, claims->owners, count + 1) == 0 &&
        vr_names_add(&claims->hashes, key) == 0)
        claims->owners[count] = shard;
    return VR_NONE;
}

/* Without a state, which is continuous, runs can share any number of rows; only chains count. */
static size_t find_overlap(struct claims *claims, const struct vr_fingerprint *print,
                           size_t dimension, size_t shard)
{
    size_t shared = 0, sharer = VR_NONE;

    for (size_t c = 0, owner; print->sketch_count > 2 && c < print->chain_count; c++)
        if ((owner = claim(claims, 'c', print->chains[c].hash, shard)) != VR_NONE)
            return owner;
    for (size_t i = 0, owner; dimension > 0 && i < print->sketch_count; i++)
        if ((owner = claim(claims, 'r', print->sketch[i], shard)) != VR_NONE && ++shared > 1)
            sharer = owner;
    if (shared > 1 && vr_fingerprint_shares_rows(print, dimension, shared, claims->rows))
        return sharer;
    for (size_t c = 0; c < print->chain_count; c++)
        claims->rows += print->chains[c].rows;
    return VR_NONE;
}

static int refuse_repeat(const struct vr_origin *shards, size_t earlier, size_t later,
                         struct vr_scope *scope)
{
    return vr_fail(scope,
                   "%s: shard %zu repeats rows of shard %zu (%s), so the errors would be too "
                   "small; give each shard its own rows, and each run its own seed",
                   shards[later].name, later + 1, earlier + 1, shards[earlier].name);
}

static int check_distinct(const struct vr_origin *shards, size_t count, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct claims claims = {.hashes.list.scope = &local};
    struct vr_fingerprint all = {0};
    size_t dimension = 0, pair[2] = {0};

    if (vr_meta_count(&shards[0].meta, VR_JOB "dimension", 0, VR_MOST_COLUMNS, &dimension, scope) !=
        0)
        return vr_shard_damaged(&shards[0], scope);
    for (size_t s = 0; s < count; s++) {
        VR_LOCAL(own, scope);
        struct vr_fingerprint print;

        if (vr_fingerprint_read(&print, &shards[s].meta, &own) != 0 ||
            vr_fingerprint_join(&all, &print, s, &local) != 0)
            return vr_shard_damaged(&shards[s], scope);

        size_t owner = find_overlap(&claims, &print, dimension, s);
        if (owner != VR_NONE)
            return refuse_repeat(shards, owner, s, scope);
    }

    int copied = vr_fingerprint_find_copy(&all, pair, scope);
    return copied == 1 ? refuse_repeat(shards, pair[0], pair[1], scope) : copied;
}

struct vr_origin *vr_shards_read(const struct vr_input *input, const char *kind, size_t *count,
                                 struct vr_scope *scope)
{
    struct vr_origin *documents = NULL;
    size_t given = 0;

    for (size_t i = 0; i < input->path_count; i++)
        if (vr_documents_read(input->paths[i], kind, &documents, &given, scope) != 0)
            return NULL;
    if (documents == NULL || check_one_job(documents, given, scope) != 0)
        return NULL;

    struct vr_origin *shards = put_in_order(documents, given, count, scope);
    return shards == NULL || check_distinct(shards, *count, scope) != 0 ? NULL : shards;
}

void vr_meta_nest(struct vr_meta *outer, const char *prefix, const struct vr_meta *inner)
{
    VR_LOCAL(local, outer->scope);

    for (size_t i = 0; i < inner->count; i++)
        if (!vr_equal(inner->entries[i].key, "row"))
            vr_meta_add(outer, vr_format(&local, "%s%s", prefix, inner->entries[i].key), "%s",
                        inner->entries[i].value);
}

struct vr_meta vr_meta_nested(const struct vr_meta *outer, const char *prefix,
                              struct vr_scope *scope)
{
    struct vr_meta inner = {.scope = scope};

    for (size_t i = 0; i < outer->count; i++)
        if (vr_starts_with(outer->entries[i].key, prefix))
            vr_meta_add(&inner, outer->entries[i].key + strlen(prefix), "%s",
                        outer->entries[i].value);
    return inner;
}
