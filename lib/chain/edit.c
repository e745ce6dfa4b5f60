#include "chain/edit.h"

#include <string.h>
#include <unistd.h>

#include "base/nearest.h"
#include "chain/bounds.h"
#include "chain/select.h"
#include "chain/stan/log_prob.h"
#include "chain/stan/metric.h"
#include "chain/state.h"
#include "io/read/attach.h"
#include "io/table/metadata.h"
#include "io/table/own_names.h"

struct editing {
    const struct vr_input *input;
    const struct vr_edits *edits;
    const struct vr_table *read; /* as it was read */
    struct vr_table *table;      /* as it stands */
    struct vr_stan_state stan;
    struct vr_scope *scope;
};

static int replace_table(struct editing *editing, struct vr_table *table)
{
    editing->table = table;
    return table == NULL ? -1 : 0;
}

static int declare_prefixes(struct editing *editing)
{
    struct vr_strings given = {.scope = editing->scope}, known = {.scope = editing->scope};
    const struct vr_meta meta = vr_table_meta(editing->table, editing->scope);

    if (editing->edits->has != NULL)
        vr_strings_split(&given, editing->edits->has, ", _");
    for (const char *const *prefix = vr_prefixes; *prefix != NULL; prefix++)
        vr_strings_add(&known, *prefix);
    for (size_t i = 0; i < given.count; i++) {
        struct vr_columns columns = {0};

        if (vr_choose("prefix", given.items[i], &known, editing->scope) == VR_NONE)
            return vr_blame(editing->scope, "--has");
        if (vr_columns_matching(editing->table, NULL,
                                vr_format(editing->scope, "%s_*", given.items[i]), &columns,
                                editing->scope) != 0)
            return -1;
        if (columns.count == 0)
            return vr_fail(editing->scope, "%s: no column starts with '%s_'; leave it out of --has",
                           vr_table_source(editing->table), given.items[i]);
        if (!vr_declares(&meta, given.items[i]))
            vr_declare_own_names(editing->table, given.items[i], false);
        vr_declare_prefix(editing->table, given.items[i], true);
    }
    return 0;
}

static int set_lines(struct editing *editing)
{
    static const char *const reserved[] = {"vr", "integrand", "state", "has", "weights", NULL};
    const struct vr_meta *lines = &editing->edits->lines;

    for (size_t i = 0; i < lines->count; i++) {
        const char *key = vr_printable(editing->scope, lines->entries[i].key);
        const char *value = vr_printable(editing->scope, lines->entries[i].value);

        if (vr_among(key, reserved) || *key == '\0' || strchr(key, ':') != NULL)
            return vr_misuse(
                editing->scope,
                "--set cannot write the line '%s'; --state, --has and --weights write theirs", key);
        vr_table_set_meta(editing->table, key, *value != '\0' ? value : NULL);
    }
    return 0;
}

/* A column is renamed, not copied, so that the pattern * does not take it for a parameter. */
static int set_log_density(struct editing *editing)
{
    struct vr_scope *scope = editing->scope;
    const char *lp = editing->edits->lp;
    struct vr_table *old = editing->table;

    if (lp == NULL || vr_equal(lp, "lp__"))
        return lp != NULL && vr_table_require(old, lp, scope) == VR_NONE ? -1 : 0;
    if (replace_table(editing, vr_without_column(old, vr_table_find(old, "lp__"), scope)) != 0)
        return -1;

    size_t column = vr_table_find(old, lp);
    if (column != VR_NONE) {
        if (replace_table(editing, vr_without_column(editing->table,
                                                     vr_table_find(editing->table, lp), scope)) !=
            0)
            return -1;
    } else if (vr_equal(lp, "-") || access(lp, F_OK) == 0) {
        const struct vr_table *companion =
            vr_read_chains(&(struct vr_input){.paths = &lp, .path_count = 1}, old->spool, scope);

        return companion == NULL ? -1 : vr_attach_log_density(editing->table, companion);
    } else if ((column = vr_derive(old, lp, scope)) == VR_NONE) {
        return vr_blame(scope, "--lp names no column and no file");
    }
    return vr_table_link(editing->table, "lp__", old, column);
}

static bool has_prefixed(const struct vr_table *table, const char *prefix)
{
    size_t length = strlen(prefix);

    for (size_t j = 0; j < table->width; j++)
        if (vr_starts_with(vr_table_name(table, j), prefix) &&
            vr_table_name(table, j)[length] == '_')
            return true;
    return false;
}

static bool keeps_state(const struct vr_table *table, const struct vr_roles *roles,
                        const struct vr_picks *picks, struct vr_scope *scope)
{
    bool *kept = VR_NEW(scope, bool, table->width);

    for (size_t i = 0; kept != NULL && i < picks->count; i++)
        kept[picks->items[i].column] = true;
    for (size_t i = 0; kept != NULL && i < roles->state.count; i++)
        if (!kept[roles->state.at[i]])
            return false;
    return true;
}

/* Take back whatever the # lines say that is not true of the selected columns. */
static int trim_declarations(const struct vr_table *selected, const struct vr_roles *roles,
                             bool whole_state, struct vr_scope *scope)
{
    for (const char *const *prefix = vr_prefixes; *prefix != NULL; prefix++) {
        if (!has_prefixed(selected, *prefix))
            vr_declare_prefix(selected, *prefix, false);
        else if (!whole_state && vr_declares(&roles->meta, *prefix) && !vr_equal(*prefix, "grad") &&
                 !vr_equal(*prefix, "unc"))
            return vr_fail(scope,
                           "%s: the %s_ columns describe moves of the whole state; select all of "
                           "it, or leave them out",
                           vr_table_source(selected), *prefix);
    }
    if (!whole_state)
        vr_declare_state(selected, &(struct vr_columns){0});
    return 0;
}

static int select_columns(struct editing *editing)
{
    struct vr_scope *scope = editing->scope;
    struct vr_table *old = editing->table;
    struct vr_strings lists = {.scope = scope};
    struct vr_roles roles;
    struct vr_picks picks;

    if (editing->edits->select.count == 0)
        return 0;
    if (vr_roles_find(old, &roles, scope) != 0)
        return -1;
    for (size_t i = 0; i < editing->edits->select.count; i++)
        vr_strings_add(&lists, editing->edits->select.items[i]);
    if (editing->edits->lp != NULL)
        vr_strings_add(&lists, "lp__");
    if (roles.weight != VR_NONE) /* without them the rows are of another distribution */
        vr_strings_add(&lists, "weight__");
    if (vr_select(old, &roles, &lists, &picks, scope) != 0 ||
        replace_table(editing, vr_table_with_rows_of(old, scope)) != 0)
        return -1;
    for (size_t i = 0; i < picks.count; i++)
        if (vr_table_link(editing->table, picks.items[i].name, old, picks.items[i].column) != 0)
            return -1;
    return trim_declarations(editing->table, &roles, keeps_state(old, &roles, &picks, scope),
                             scope);
}

static int set_state(struct editing *editing)
{
    struct vr_columns state = {0};

    if (editing->edits->stan == NULL && editing->edits->state.count == 0)
        return 0;
    vr_table_set_meta(editing->table, VR_WRONG_STATE, NULL);
    if (editing->edits->stan != NULL)
        return vr_stan_unconstrain(editing->table, editing->edits->stan, &editing->stan,
                                   editing->scope);
    if (vr_choose_state(editing->table, &editing->edits->state, &state, editing->scope) != 0)
        return -1;
    vr_declare_state(editing->table, &state);
    return 0;
}

static size_t find_gradient(const struct vr_table *gradients, const char *name)
{
    VR_LOCAL(local, gradients->scope);
    size_t column = vr_table_find(gradients, vr_format(&local, "grad_%s", name));

    return column != VR_NONE ? column : vr_table_find(gradients, name);
}

/*
 * The column of `gradients` for each candidate, or VR_NONE. Names decide where they account for
 * every candidate or every column. Places decide where the counts agree and no name says otherwise.
 */
static size_t *match_gradients(const struct vr_table *table, const struct vr_columns *candidates,
                               bool need_all, const struct vr_table *gradients,
                               struct vr_scope *scope)
{
    struct vr_columns given = {0};
    size_t *matches = VR_NEW(scope, size_t, candidates->count), found = 0;
    bool unnamed = gradients->chains[0].origin->unnamed, in_order = true;

    if (matches == NULL || vr_columns_matching(gradients, NULL, "*", &given, scope) != 0)
        return NULL;
    for (size_t i = 0; i < candidates->count; i++) {
        matches[i] =
            unnamed ? VR_NONE : find_gradient(gradients, vr_table_name(table, candidates->at[i]));
        found += matches[i] != VR_NONE;
        in_order &= i < given.count && (matches[i] == VR_NONE || matches[i] == given.at[i]);
    }
    if (found > 0 && (found == candidates->count || (found == given.count && !need_all)))
        return matches;
    if (given.count == candidates->count && in_order)
        return given.at;
    vr_fail(scope,
            "%s: its %zu columns do not match the %zu %s of %s by name or by place; say which they "
            "belong to with --state",
            vr_table_source(gradients), given.count, candidates->count,
            need_all ? "coordinates" : "variables", vr_table_source(table));
    return NULL;
}

/* With a row for each draw. */
static const struct vr_table *read_gradients(const struct editing *editing)
{
    const struct vr_input input = {.paths = editing->edits->gradients.items,
                                   .path_count = editing->edits->gradients.count,
                                   .layout = editing->input->layout,
                                   .gradients = true};
    const struct vr_table *gradients =
        vr_read_chains(&input, editing->table->spool, editing->scope);

    if (gradients == NULL)
        return NULL;
    return vr_is_log_prob(gradients)
               ? vr_log_prob_gradients(gradients, editing->table, &editing->stan, editing->scope)
               : vr_align_rows(gradients, editing->table, editing->scope);
}

static int add_gradients(struct editing *editing)
{
    struct vr_scope *scope = editing->scope;
    struct vr_columns state = {0};
    struct vr_roles roles;

    if (editing->edits->gradients.count == 0)
        return 0;

    const struct vr_table *gradients = read_gradients(editing);
    if (gradients == NULL ||
        replace_table(editing, vr_without_gradients(editing->table, scope)) != 0 ||
        vr_roles_find(editing->table, &roles, scope) != 0)
        return -1;

    struct vr_table *table = editing->table;
    const struct vr_columns *candidates = roles.state.count > 0 ? &roles.state : &roles.variables;
    const size_t *matches =
        match_gradients(table, candidates, roles.state.count > 0, gradients, scope);
    if (matches == NULL)
        return -1;
    for (size_t i = 0; i < candidates->count; i++)
        if (matches[i] != VR_NONE &&
            (vr_columns_add(&state, candidates->at[i], scope) != 0 ||
             vr_table_link(
                 table,
                 vr_record_name(table, "grad", vr_table_name(table, candidates->at[i]), scope),
                 gradients, matches[i]) != 0))
            return -1;
    vr_declare_state(table, &state);
    vr_declare_prefix(table, "grad", true);
    return 0;
}

static bool cuts_rows(const struct vr_edits *edits)
{
    return edits->burn.rows > 0 || edits->burn.share > 0 || edits->thin > 1;
}

static int cut_rows(struct editing *editing)
{
    const struct vr_edits *edits = editing->edits;
    const struct vr_table *table = editing->table;

    if (!cuts_rows(edits))
        return 0;
    for (size_t c = 0; edits->thin > 1 && c < table->chain_count; c++) {
        struct vr_origin *origin = table->chains[c].origin;
        size_t thin = 1;

        if (c > 0 && origin == table->chains[c - 1].origin)
            continue;
        if (vr_meta_count(&origin->meta, "thin", 1, (size_t)1 << 53, &thin, editing->scope) != 0)
            return vr_fail(editing->scope, "%s: %s", origin->name,
                           editing->scope->context->message);
        vr_record_thinning(origin, (double)thin * (double)edits->thin);
    }
    return replace_table(
        editing, vr_trim_chains(table, edits->burn, vr_max(edits->thin, 1), editing->scope));
}

/* After the cut, since a warm-up may start outside. */
static int set_bounds(struct editing *editing)
{
    const char *bounds = editing->edits->bounds;

    return bounds == NULL ? 0 : vr_declare_bounds(editing->table, bounds, editing->scope);
}

/* An lp__ that the user gave is not Stan's. */
static int check_state(struct editing *editing)
{
    const struct vr_edits *edits = editing->edits;

    if (edits->state.count == 0 || (edits->lp != NULL && !vr_equal(edits->lp, "lp__")))
        return 0;
    return vr_stan_check_typed(editing->table, editing->read, editing->scope);
}

static bool changes_anything(const struct vr_input *input, const struct vr_edits *edits)
{
    return edits->has != NULL || edits->lp != NULL || edits->stan != NULL ||
           edits->gradients.count + edits->lines.count + edits->select.count + edits->state.count >
               0 ||
           cuts_rows(edits) || input->walkers > 1 || input->weights != NULL ||
           edits->bounds != NULL;
}

/* What the readers found goes into the # lines, where the user of a pipe would not see it. */
static int repeat_remarks(struct editing *editing)
{
    struct vr_meta meta = vr_table_meta(editing->table, editing->scope);

    if (editing->edits->quiet)
        return 0;
    for (size_t i = 0; i < meta.count && vr_meta_get(&meta, "vr") == NULL; i++)
        if (vr_equal(meta.entries[i].key, "note") || vr_equal(meta.entries[i].key, "warning"))
            vr_note(editing->scope, "%s: %s", meta.entries[i].key, meta.entries[i].value);
    return 0;
}

struct vr_table *vr_read_edited(const struct vr_input *input, const struct vr_edits *edits,
                                struct vr_spool *spool, struct vr_scope *scope)
{
    static int (*const steps[])(struct editing *) = {
        declare_prefixes, set_log_density, select_columns, set_state,   add_gradients,
        set_lines,        cut_rows,        set_bounds,     check_state, repeat_remarks,
    };
    struct editing editing = {.input = input, .edits = edits, .scope = scope};

    if (edits->stan != NULL && edits->state.count > 0) {
        vr_misuse(scope, "--stan and --state both give the state; give one");
        return NULL;
    }
    editing.table = vr_read_chains(input, spool, scope);
    if (editing.table == NULL || (editing.read = vr_table_copy(editing.table, scope)) == NULL ||
        (changes_anything(input, edits) && vr_allow_changes(editing.table, scope) != 0))
        return NULL;
    for (size_t i = 0; i < VR_LENGTH(steps); i++)
        if (steps[i](&editing) != 0)
            return NULL;
    return vr_check_memory(scope) != 0 ? NULL : editing.table;
}
