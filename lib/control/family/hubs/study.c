#include "control/family/hubs/study.h"

#include "base/number.h"
#include "control/check/gradients.h"
#include "control/check/stein.h"
#include "control/family/hubs/find.h"
#include "control/stein/layout.h"

enum { MOST_COORDINATES = 2000, DRAWS_A_COORDINATE = 3 };

static int take_sample(struct vr_study *study, const struct vr_draws *draws, struct vr_scope *scope)
{
    struct vr_needs needs = {0};

    vr_stein_need(&study->stein, draws, &needs, scope);
    if (vr_subsample_take(&study->sample, draws, &needs, scope) != 0)
        return -1;

    size_t count = study->sample.values.rows;
    struct vr_rows rows = {.count = count,
                           .stride = count,
                           .inputs = study->sample.values.values,
                           .scratch = VR_NEW(scope, double, (count * needs.scratch))};
    if (rows.scratch == NULL)
        return -1;

    struct vr_stein_block block = vr_stein_load(&study->stein, &rows);
    study->z = block.z;
    study->g = block.drift;
    return 0;
}

static int fit_lines(struct vr_study *study, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t rows = study->z.rows, dim = study->z.columns;
    struct vr_matrix design = vr_new_matrix(rows, dim + 1, &local),
                     gram = vr_new_matrix(dim + 1, dim + 1, &local);

    study->slopes = vr_new_matrix(dim + 1, dim, scope);
    study->line = vr_new_matrix(rows, dim, scope);
    if (vr_check_memory(scope) != 0)
        return -1;
    memcpy(design.values, study->z.values, rows * dim * sizeof(double));
    vr_fill(rows, 1, vr_column(design, dim));
    vr_add_gram(1, design, gram);
    vr_multiply(1, vr_transposed(design), study->g, 0, study->slopes);
    if (vr_solve_gram(gram.values, dim + 1, study->slopes.values, dim, NULL, scope) != 0)
        return -1;
    vr_multiply(1, design, study->slopes, 0, study->line);
    return 0;
}

struct vr_matrix vr_study_left(const struct vr_study *study, struct vr_scope *scope)
{
    struct vr_matrix left = vr_new_matrix(study->g.rows, study->g.columns, scope);

    if (left.values != NULL) {
        memcpy(left.values, study->g.values, left.rows * left.columns * sizeof(double));
        vr_add_scaled(left.rows * left.columns, -1, study->line.values, left.values);
    }
    return left;
}

void vr_study_remember(const struct vr_study *study, struct vr_draws *draws)
{
    vr_places_record(&study->hubs, "hubs", &draws->checked);
}

static int study_rows(struct vr_study *study, struct vr_draws *draws, struct vr_scope *scope)
{
    const char *known = vr_meta_get(&draws->checked, "hubs");

    if (known != NULL && *known == '\0')
        return 0;
    if (take_sample(study, draws, scope) != 0 || fit_lines(study, scope) != 0)
        return -1;
    if (known != NULL)
        return vr_places_read(&study->hubs, "hubs", &draws->checked, study->z.columns, scope);
    if (vr_find_hubs(study, scope) != 0)
        return -1;
    vr_study_remember(study, draws);
    return 0;
}

int vr_study_make(struct vr_study *study, struct vr_draws *draws, const char *method, bool force,
                  struct vr_scope *scope)
{
    size_t dim = draws->roles.state.count;

    *study = (struct vr_study){.stein.source = &vr_recorded_gradients};
    if (vr_need_gradients(draws, method, scope) != 0 || vr_need_state(draws, method, scope) != 0)
        return -1;
    if (dim > MOST_COORDINATES)
        return vr_unsuited(scope, "hubs are sought among at most %d coordinates; try -m stein",
                           MOST_COORDINATES);
    if (DRAWS_A_COORDINATE * dim > draws->moves)
        return vr_unsuited(scope,
                           "%zu distinct rows are too few to find hubs among %zu coordinates; draw "
                           "more, or try -m stein",
                           draws->moves, dim);
    if (vr_stein_fit(&study->stein, draws, VR_TUNE_WALLS, scope) != 0 ||
        (!force && vr_check_stein(&study->stein, draws, scope) != 0) ||
        study_rows(study, draws, scope) != 0)
        return -1;
    return study->hubs.count > 0
               ? 0
               : vr_unsuited(scope, "no coordinate governs the spread of others; try -m stein");
}

void vr_study_record(const struct vr_study *study, const struct vr_draws *draws,
                     struct vr_meta *recipe)
{
    vr_places_record(&study->hubs, "hubs", recipe);
    vr_stein_record(&study->stein, draws, recipe);
}

static const char *describe(const struct vr_stein *stein, const struct vr_columns *hubs,
                            const struct vr_draws *draws, struct vr_scope *scope)
{
    struct vr_text text = {.scope = scope};

    vr_text_put(&text, "the controls are built around ");
    for (size_t k = 0; k < hubs->count; k++)
        vr_text_printf(&text, "%s%s",
                       k == 0                ? ""
                       : k + 1 < hubs->count ? ", "
                                             : " and ",
                       vr_state_name(draws, stein->coordinates.at[hubs->at[k]]));
    vr_text_printf(&text, ", which %s the spread of other parameters",
                   hubs->count > 1 ? "set" : "sets");
    return vr_text_string(&text);
}

int vr_study_open(struct vr_set *set, struct vr_draws *draws, struct vr_stein *stein,
                  struct vr_columns *hubs, struct vr_scope *scope)
{
    stein->source = &vr_recorded_gradients;
    if (vr_need_gradients(draws, set->family->name, scope) != 0 ||
        vr_stein_read(stein, draws, &set->recipe, scope) != 0 ||
        vr_places_read(hubs, "hubs", &set->recipe, stein->frame.dim, scope) != 0)
        return -1;
    if (hubs->count == 0 || hubs->count > VR_MOST_HUBS)
        return vr_fail(scope, "it should have from 1 to %d hubs", VR_MOST_HUBS);
    for (size_t k = 0; k < hubs->count; k++)
        if (vr_places_has(&(struct vr_columns){hubs->at, k}, hubs->at[k]))
            return vr_fail(scope, "it has a hub twice");
    vr_stein_need(stein, draws, &set->needs, scope);
    set->stein = stein;
    set->finding = describe(stein, hubs, draws, scope);
    return 0;
}

int vr_study_check(const struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    return vr_check_stein(set->stein, draws, scope);
}

void vr_places_record(const struct vr_columns *list, const char *key, struct vr_meta *recipe)
{
    VR_LOCAL(local, recipe->scope);
    struct vr_text text = {.scope = &local};

    for (size_t i = 0; i < list->count; i++)
        vr_text_printf(&text, "%s%zu", i > 0 ? "," : "", list->at[i] + 1);
    vr_meta_set(recipe, key, vr_text_string(&text));
}

int vr_places_read(struct vr_columns *list, const char *key, const struct vr_meta *recipe,
                   size_t limit, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_strings items = {.scope = &local};
    const char *text = vr_meta_get(recipe, key);

    *list = (struct vr_columns){0};
    vr_strings_split(&items, text != NULL ? text : "", ",");
    for (size_t i = 0, place; i < items.count; i++) {
        if (!vr_parse_count(items.items[i], &place) || place == 0 || place > limit)
            return vr_fail(scope, "its %s should be numbers from 1 to %zu", key, limit);
        vr_columns_add(list, place - 1, scope);
    }
    return vr_check_memory(scope);
}

bool vr_places_has(const struct vr_columns *list, size_t item)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->at[i] == item)
            return true;
    return false;
}
