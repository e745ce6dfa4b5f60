#include "fit/coefficients/coefficients.h"

#include <inttypes.h>

#include "base/hash.h"
#include "fit/coefficients/table.h"
#include "fit/select/groups.h"
#include "fit/select/outcome.h"
#include "io/stream/stream.h"

static int keep_winner(const struct vr_winner *winner, struct vr_adjustment *adjustment,
                       struct vr_coefficients *coefficients, struct vr_scope *scope)
{
    const struct vr_mix *mix = winner->mix;
    size_t fits = vr_stored_fits(&coefficients->folds),
           unused = coefficients->folds.cells + 1 - fits;

    for (size_t s = 0; s < mix->set_count; s++)
        vr_mix_add(&coefficients->mix, mix->sets[s]);
    return vr_adjustment_keep(adjustment, mix, winner->own,
                              winner->coefficients + unused * vr_mix_width(mix), fits,
                              &coefficients->mix, scope);
}

int vr_coefficients_collect(const struct vr_fitting *fitting, struct vr_coefficients *coefficients)
{
    size_t q = fitting->draws->integrands.count;

    *coefficients =
        (struct vr_coefficients){.folds = fitting->draws->folds,
                                 .outcomes = VR_NEW(fitting->scope, struct vr_outcome, q),
                                 .adjustments = VR_NEW(fitting->scope, struct vr_adjustment, q),
                                 .integrands = q};
    if (vr_check_memory(fitting->scope) != 0)
        return -1;
    for (size_t i = 0; i < q; i++) {
        coefficients->outcomes[i] = vr_outcome_of(fitting, i);
        if (!vr_equal(coefficients->outcomes[i].method, VR_NO_METHOD) &&
            keep_winner(&fitting->contest.winners[i], &coefficients->adjustments[i], coefficients,
                        fitting->scope) != 0)
            return -1;
    }
    for (size_t s = 0; s < coefficients->mix.set_count; s++)
        if (coefficients->mix.sets[s]->finding != NULL)
            vr_remark(fitting->draws, "note", "%s", coefficients->mix.sets[s]->finding);
    return 0;
}

/* Many of the sets' lines are optional, so the loss of one would silently give other controls. */
static const char *hash_sets(const struct vr_meta *document, struct vr_scope *scope)
{
    uint64_t hash = 0;

    for (size_t i = 0; i < document->count; i++) {
        const char *key = document->entries[i].key, *value = document->entries[i].value;

        if (vr_starts_with(key, "set"))
            hash =
                vr_hash_string(vr_hash_string(hash, key), vr_trimmed(scope, value, strlen(value)));
    }
    return vr_format(scope, "%016" PRIx64, hash);
}

static void record_controls(const struct vr_mix *mix, const struct vr_draws *draws,
                            struct vr_meta *document)
{
    VR_LOCAL(local, document->scope);

    if (draws->roles.state.count > 0)
        vr_meta_set(document, "state", vr_columns_list(draws->table, &draws->roles.state, &local));
    for (size_t s = 0; s < mix->set_count; s++) {
        const struct vr_meta *recipe = &mix->sets[s]->recipe;

        vr_meta_add(document, vr_format(&local, "set%zu", s + 1), "%s", mix->sets[s]->family->name);
        for (size_t i = 0; i < recipe->count; i++)
            vr_meta_add(document, vr_format(&local, "set%zu.%s", s + 1, recipe->entries[i].key),
                        "%s", vr_printable(&local, recipe->entries[i].value));
    }
    vr_meta_set(document, "controls-hash", hash_sets(document, &local));
}

/* A reader of the first version would open every set for all the integrands, and a full table of a
 * reserve would be nearly all zeros. */
static bool needs_second_version(const struct vr_coefficients *coefficients)
{
    for (size_t s = 0; s < coefficients->mix.set_count; s++)
        if (vr_meta_get(&coefficients->mix.sets[s]->recipe, VR_MEMBERS_KEY) != NULL ||
            vr_set_reserve(coefficients->mix.sets[s]) > 0)
            return true;
    return vr_coefficient_table_is_wasteful(coefficients);
}

int vr_coefficients_record(const struct vr_coefficients *coefficients, const struct vr_draws *draws,
                           struct vr_meta *document)
{
    VR_LOCAL(local, document->scope);
    const struct vr_folds *folds = &coefficients->folds;
    struct vr_text row = {.scope = &local};
    uint64_t identity = 0;

    vr_meta_set(document, "vr",
                needs_second_version(coefficients) ? VR_COMPACT_COEFFICIENTS : VR_COEFFICIENTS);
    record_controls(&coefficients->mix, draws, document);
    vr_meta_add(document, "folds", "%zu", folds->held_out ? folds->cells : 1);
    vr_meta_add(document, "cells", "%zu", folds->cells);
    for (size_t k = 0; k <= folds->cells; k++)
        vr_text_printf(&row, "%s%zu", k > 0 ? "," : "", folds->bounds[k]);
    vr_meta_set(document, "cell-bounds", vr_text_string(&row));
    vr_fingerprint_record(&coefficients->print, document);
    for (size_t i = 0; i < document->count; i++)
        identity = vr_hash_string(identity, document->entries[i].value);
    vr_meta_add(document, "fit", "%016" PRIx64, identity);
    vr_meta_copy(document, &draws->remarks, NULL);
    for (size_t i = 0; i < coefficients->integrands; i++)
        vr_outcome_record(document, &coefficients->outcomes[i]);
    return vr_coefficient_table_record(coefficients, document);
}

static int read_folds(const struct vr_meta *meta, struct vr_folds *folds, struct vr_scope *scope)
{
    size_t count = 0;

    *folds = (struct vr_folds){0};
    if (vr_meta_count(meta, "folds", 1, VR_MOST_FOLDS, &count, scope) != 0 ||
        vr_meta_count(meta, "cells", 1, VR_MOST_FOLDS, &folds->cells, scope) != 0)
        return -1;

    const double *bounds = vr_meta_numbers(meta, "cell-bounds", folds->cells + 1, scope);
    folds->held_out = count > 1;
    folds->bounds = VR_NEW(scope, size_t, folds->cells + 1);
    if (bounds == NULL || folds->bounds == NULL)
        return -1;
    for (size_t k = 0; k <= folds->cells; k++) {
        if (count == 0 || folds->cells == 0 || bounds[k] > 0x1p53 ||
            (k == 0 ? bounds[k] != 0 : bounds[k] < bounds[k - 1] + 1))
            return vr_fail(scope, "its folds are missing or out of order");
        folds->bounds[k] = (size_t)bounds[k];
    }
    return 0;
}

static int damaged(const struct vr_origin *document, struct vr_scope *scope)
{
    return vr_fail(scope, "%s: the coefficients are damaged: %s; run vr-fit again", document->name,
                   scope->context->message);
}

static int mismatched(const struct vr_origin *document, const struct vr_draws *draws)
{
    return vr_fail(draws->scope, "%s: the coefficients from %s are for other columns: %s",
                   vr_table_source(draws->table), document->name, draws->scope->context->message);
}

/* The coordinates may stand in another order, but a state with more of them is another density. */
static int adopt_state(const char *state, struct vr_draws *draws)
{
    size_t own = draws->roles.state.count;
    struct vr_columns columns = {0};

    if (state == NULL) {
        draws->roles.state.count = 0;
        return 0;
    }
    if (vr_columns_named(draws->table, state, &columns, draws->scope) != 0)
        return -1;
    if (own > 0 && own != columns.count)
        return vr_fail(
            draws->scope,
            "their state has %zu coordinates and the chain's has %zu; fit a chain of this model",
            columns.count, own);
    return vr_roles_set_state(draws->table, &draws->roles, columns, draws->scope);
}

static int adopt_integrands(const struct vr_coefficients *coefficients, struct vr_draws *draws)
{
    struct vr_pick *picks = VR_NEW(draws->scope, struct vr_pick, coefficients->integrands);

    for (size_t i = 0; picks != NULL && i < coefficients->integrands; i++) {
        const struct vr_outcome *outcome = &coefficients->outcomes[i];

        picks[i] = (struct vr_pick){.name = outcome->name,
                                    .formula = *outcome->formula != '\0' ? outcome->formula : NULL};
        picks[i].column = picks[i].formula != NULL
                              ? vr_derive(draws->table, picks[i].formula, draws->scope)
                              : vr_table_require(draws->table, outcome->name, draws->scope);
        if (picks[i].column == VR_NONE)
            return -1;
    }
    draws->integrands = (struct vr_picks){.items = picks, .count = coefficients->integrands};
    return vr_check_memory(draws->scope);
}

static const struct vr_set *read_set(const struct vr_meta *meta, const char *key,
                                     struct vr_draws *draws)
{
    const struct vr_family *family = vr_family_find(vr_meta_get(meta, key), draws->scope);
    struct vr_meta recipe = {.scope = draws->scope};
    size_t length = strlen(key);

    for (size_t i = 0; i < meta->count; i++)
        if (vr_starts_with(meta->entries[i].key, key) && meta->entries[i].key[length] == '.')
            vr_meta_add(&recipe, meta->entries[i].key + length + 1, "%s", meta->entries[i].value);
    return family == NULL ? NULL : vr_set_open_for_members(family, &recipe, draws);
}

int vr_controls_read(const struct vr_origin *document, struct vr_draws *draws,
                     struct vr_coefficients *coefficients)
{
    const struct vr_meta *meta = &document->meta;
    struct vr_scope *scope = draws->scope;

    *coefficients = (struct vr_coefficients){0};
    coefficients->outcomes = vr_outcomes_read(meta, &coefficients->integrands, scope);
    if (coefficients->outcomes == NULL || read_folds(meta, &coefficients->folds, scope) != 0 ||
        vr_fingerprint_read(&coefficients->print, meta, scope) != 0)
        return damaged(document, scope);
    if (adopt_state(vr_meta_get(meta, "state"), draws) != 0 ||
        adopt_integrands(coefficients, draws) != 0)
        return mismatched(document, draws);

    for (size_t s = 0; s < VR_MOST_SETS; s++) {
        const char *key = vr_format(scope, "set%zu", s + 1);

        if (vr_meta_get(meta, key) == NULL)
            break;

        const struct vr_set *set = read_set(meta, key, draws);
        if (set == NULL)
            return scope->context->fault == VR_MISUSE ? damaged(document, scope)
                                                      : mismatched(document, draws);
        vr_mix_add(&coefficients->mix, set);
        if (set->locate != NULL && (s > 0 || vr_meta_get(meta, "set2") != NULL)) {
            vr_fail(scope, "%s cannot be mixed", set->label);
            return damaged(document, scope);
        }
    }
    if (vr_meta_is(meta, "controls-hash", hash_sets(meta, scope)))
        return 0;
    vr_fail(scope, "its '# set' lines have been changed");
    return damaged(document, scope);
}

int vr_coefficients_read(const struct vr_origin *document, struct vr_draws *draws,
                         struct vr_coefficients *coefficients)
{
    if (vr_controls_read(document, draws, coefficients) != 0)
        return -1;
    return vr_coefficient_table_read(&document->meta, coefficients, draws->scope) != 0
               ? damaged(document, draws->scope)
               : 0;
}
