/* The user's own controls: columns or formulas that are said to have mean zero. */
#include "control/check/zero_mean.h"
#include "control/family.h"

static int plan(struct vr_draws *draws, const struct vr_choice *choice, struct vr_meta *recipe,
                struct vr_scope *scope)
{
    struct vr_picks picks;

    if (choice->controls->count == 0)
        return vr_misuse(
            scope, "-m columns needs --controls, a list of columns or formulas with mean zero");
    if (vr_select(draws->table, &draws->roles, choice->controls, &picks, scope) != 0)
        return -1;
    for (size_t i = 0; i < picks.count; i++)
        vr_meta_add(recipe, picks.items[i].formula != NULL ? "formula" : "column", "%s",
                    picks.items[i].formula != NULL ? picks.items[i].formula : picks.items[i].name);
    return 0;
}

static void evaluate(const struct vr_set *set, const struct vr_rows *rows, struct vr_matrix h)
{
    for (size_t c = 0; c < set->count; c++)
        memcpy(vr_column(h, c), vr_input(rows, c), rows->count * sizeof(double));
}

static void name_control(const struct vr_set *set, size_t control, struct vr_text *name)
{
    vr_text_put(name, set->recipe.entries[control].value);
}

static int open_set(struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    for (size_t i = 0; i < set->recipe.count; i++) {
        const struct vr_entry *entry = &set->recipe.entries[i];
        size_t column = vr_equal(entry->key, "formula")
                            ? vr_derive(draws->table, entry->value, scope)
                            : vr_table_require(draws->table, entry->value, scope);

        if (vr_columns_add(&set->needs.columns, column, scope) != 0)
            return -1;
    }
    set->count = set->recipe.count;
    set->label = vr_format(scope, "%zu given control%s", set->count, set->count == 1 ? "" : "s");
    set->evaluate = evaluate;
    set->name = name_control;
    set->keeps_limit = true;
    return vr_check_count((double)set->count, "fewer --controls", scope);
}

static int check(const struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_mean_test *tests = vr_test_controls(set, draws, &local);

    if (tests == NULL || set->count == 0)
        return tests == NULL ? -1 : 0;

    size_t worst = vr_worst_test(tests, set->count, VR_REFUSAL_LEVEL);
    const char *finding = vr_format(
        &local, "the control '%s' has a mean of %.3g, with an error of %.2g, where it must have 0",
        set->recipe.entries[worst].value, tests[worst].mean, tests[worst].error);
    /* A skewed control has a skewed t statistic, so there is a margin beyond the level. */
    if (vr_excess(&tests[worst], VR_REFUSAL_LEVEL, set->count) > 1.25)
        return vr_fail(
            scope, "%s; subtract its true mean, as in --controls 'NAME-0.5' (--force overrides)",
            finding);
    if (vr_excess(&tests[worst], VR_WARNING_LEVEL, set->count) > 1)
        vr_remark(draws, "warning", "%s; check that it does", finding);
    return 0;
}

const struct vr_family vr_family_columns = {.name = "columns",
                                            .settings = "",
                                            .takes_controls = true,
                                            .integrates = true,
                                            .plan = plan,
                                            .open = open_set,
                                            .check = check};
