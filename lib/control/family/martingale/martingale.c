/*
 * Controls from the martingale that a chain's noise drives (Belomestny, Moulines, Samsonov,
 * Shagadatov and Urusov). The default is Henderson's form, psi - P psi, where
 * P psi is the mean of psi one step on.
 */
#include <math.h>

#include "control/check/transition.h"
#include "control/family/martingale/form.h"
#include "control/family/martingale/metropolis.h"
#include "control/family/martingale/regression.h"

enum { DEFAULT_LAGS = 50, MOST_LAGS = 10000, HIGHEST_ORDER = 20 };

static const char *const forms[] = {[VR_HENDERSON] = "henderson",
                                    [VR_LAGS] = "lags",
                                    [VR_QBAR] = "qbar",
                                    [VR_DIRECT] = "direct",
                                    NULL};

static int read_form(const struct vr_meta *meta, struct vr_martingale *martingale,
                     struct vr_scope *scope)
{
    if (vr_meta_choice(meta, "form", forms, &martingale->form, scope) != 0)
        return -1;
    martingale->lags = DEFAULT_LAGS;
    martingale->hermite = martingale->form == VR_DIRECT ? 1 : HIGHEST_ORDER;
    if (martingale->form == VR_HENDERSON &&
        (vr_meta_get(meta, "lags") != NULL || vr_meta_get(meta, "hermite") != NULL))
        return vr_misuse(
            scope,
            "form=henderson truncates nothing; -p lags and -p hermite go with another -p form");
    if (vr_meta_count(meta, "lags", 1, MOST_LAGS, &martingale->lags, scope) != 0)
        return -1;
    return vr_meta_count(meta, "hermite", 1, HIGHEST_ORDER, &martingale->hermite, scope);
}

/* A regression for each step has only one row from each path. */
static int plan_steps(struct vr_draws *draws, const struct vr_martingale *martingale,
                      struct vr_meta *recipe, struct vr_scope *scope)
{
    size_t paths = draws->table->chain_count, steps = draws->table->chains[0].rows;
    size_t wanted = (martingale->form == VR_DIRECT ? 10 : 1) * steps;

    if (vr_meta_get(recipe, "lags") != NULL)
        return vr_misuse(scope, "form=qbar has no lags to truncate; leave out -p lags");
    if (paths < wanted)
        vr_remark(draws, "warning",
                  "form=%s fits each of the %zu steps from only %zu path%s, too few for it to help "
                  "(it takes some %zu); use form=henderson or form=lags",
                  forms[martingale->form], steps, paths, paths > 1 ? "s" : "", wanted);
    vr_meta_add(recipe, "steps", "%zu", steps);
    return 0;
}

static int plan(struct vr_draws *draws, const struct vr_choice *choice, struct vr_meta *recipe,
                struct vr_scope *scope)
{
    struct vr_martingale martingale = {0};
    struct vr_transition transition;
    struct vr_frame frame;

    if (read_form(choice->settings, &martingale, scope) != 0 ||
        vr_transition_plan(draws, choice->settings, recipe, scope) != 0 ||
        vr_transition_open(&transition, "martingale", recipe, draws, &(struct vr_needs){0},
                           scope) != 0 ||
        vr_need_state(draws, "martingale", scope) != 0 ||
        vr_frame_fit(&frame, draws, NULL, false, scope) != 0)
        return -1;

    bool metropolis = vr_is_metropolis(&transition),
         simple = martingale.form != VR_HENDERSON || metropolis;
    size_t order = choice->order > 0 ? choice->order
                   : simple          ? 1
                            : vr_order_within(frame.dim, 2, VR_TOTAL_DEGREE, draws->ess / 4);
    vr_meta_set(recipe, "form", forms[martingale.form]);
    vr_meta_add(recipe, "order", "%zu", order);
    vr_meta_copy(recipe, choice->settings, "lags");
    vr_meta_copy(recipe, choice->settings, "hermite");
    vr_frame_record(&frame, recipe);
    if (martingale.form == VR_QBAR ||
        (martingale.form == VR_DIRECT && !metropolis && vr_meta_get(recipe, "lags") == NULL))
        return plan_steps(draws, &martingale, recipe, scope);
    return 0;
}

/* Divided by the step, so that one coefficient serves steps of every size. */
static void evaluate_henderson(const struct vr_set *set, const struct vr_rows *rows,
                               struct vr_matrix h)
{
    const struct vr_step_basis *basis = &((const struct vr_martingale *)set->self)->basis;
    struct vr_matrix psi = vr_step_psi(basis, rows, 0, basis->psi),
                     expected = vr_step_expected(basis, rows);

    for (size_t a = 0; a < set->count; a++)
        for (size_t r = 0; r < rows->count; r++)
            vr_column(h, a)[r] = (vr_column(psi, a + 1)[r] - vr_column(expected, a + 1)[r]) /
                                 vr_step_at(&basis->transition, rows, r);
}

static void potentials(const struct vr_set *set, const struct vr_rows *rows,
                       struct vr_matrix values)
{
    const struct vr_step_basis *basis = &((const struct vr_martingale *)set->self)->basis;

    for (size_t a = 0; a < set->count; a++)
        memcpy(vr_column(values, a), vr_scratch(rows, basis->psi + a + 1),
               rows->count * sizeof(double));
}

static void name_control(const struct vr_set *set, size_t control, struct vr_text *name)
{
    vr_monomial_name(&((const struct vr_martingale *)set->self)->basis.monomials, control + 1, 'z',
                     name);
}

static void open_henderson(struct vr_set *set)
{
    const struct vr_monomials *monomials =
        &((const struct vr_martingale *)set->self)->basis.monomials;

    set->count = monomials->count - 1;
    set->evaluate = evaluate_henderson;
    set->name = name_control;
    set->degrees = monomials->degrees + 1;
    set->potentials = potentials;
    set->criterion = "td";
}

static int open_set(struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    struct vr_martingale *martingale = set->self = VR_NEW(scope, struct vr_martingale, 1);

    if (martingale == NULL)
        return -1;

    struct vr_step_basis *basis = &martingale->basis;
    martingale->order = 1;
    if (read_form(&set->recipe, martingale, scope) != 0 ||
        vr_meta_count(&set->recipe, "order", 1, HIGHEST_ORDER, &martingale->order, scope) != 0 ||
        vr_meta_count(&set->recipe, "steps", 1, (size_t)1 << 40, &martingale->steps, scope) != 0 ||
        vr_transition_open(&basis->transition, "martingale", &set->recipe, draws, &set->needs,
                           scope) != 0 ||
        vr_frame_read(&basis->frame, &set->recipe, draws->roles.state.count, scope) != 0 ||
        vr_step_basis_open(basis, martingale->order,
                           martingale->form == VR_DIRECT ? HIGHEST_ORDER : martingale->hermite,
                           &set->needs, scope) != 0)
        return -1;
    basis->frame.factor = NULL;
    martingale->work = set->needs.scratch;
    set->keeps_limit = true;
    set->label = vr_format(
        scope, "martingale%s%s degree %zu", martingale->form != VR_HENDERSON ? " " : "",
        martingale->form != VR_HENDERSON ? forms[martingale->form] : "", martingale->order);
    if (martingale->form == VR_HENDERSON && !vr_is_metropolis(&basis->transition)) {
        open_henderson(set);
        return 0;
    }
    martingale->f = vr_need_integrands(&set->needs, draws, scope);
    if (martingale->form != VR_HENDERSON)
        return vr_open_martingale_regression(set, scope);
    vr_open_martingale_metropolis(set);
    return 0;
}

static const struct vr_ladder ladders[] = {
    {.turn = 10, .conditions = VR_IF_UNADJUSTED, .first = 1, .last = 4},
    {.turn = 230,
     .conditions = VR_IF_EXACT_TARGET | VR_IF_NO_GRADIENTS | VR_IF_ROOM_TO_GAIN,
     .first = 1,
     .last = 2},
    {0},
};

const struct vr_family vr_family_martingale = {
    .name = "martingale",
    .settings = "form lags hermite " VR_TRANSITION_SETTINGS,
    .ladders = ladders,
    .plan = plan,
    .open = open_set,
    .check = vr_check_transition,
};
