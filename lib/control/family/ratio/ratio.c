/*
 * Controls from the log density alone. If u integrates to zero and vanishes wherever the density
 * does, u over the density has mean zero, whatever its constant. Here u is a centred monomial
 * times a normal density that is cut off at an ellipsoid.
 */
#include <gsl/gsl_cdf.h>
#include <math.h>

#include "control/check/log_density.h"
#include "control/family/ratio/guard.h"
#include "control/family/ratio/weights.h"

enum { MOST_COORDINATES = 100, HIGHEST_ORDER = 8 };

static int need_density(const struct vr_draws *draws, struct vr_scope *scope)
{
    if (vr_need_density(draws, "ratio", scope) != 0)
        return -1;
    if (draws->roles.state.count > MOST_COORDINATES)
        return vr_unsuited(scope, "ratio takes at most %d coordinates; add gradients with vr-grad",
                           MOST_COORDINATES);
    return 0;
}

extern const struct vr_family vr_family_ratio;

/* The shares of the normal mass that a cut may leave out. */
static const double SHARES[] = {0.001, 0.002, 0.004, 0.007, 0.01, 0.015, 0.025,
                                0.04,  0.06,  0.1,   0.17,  0.3,  0.5};

/*
 * The controls have mean zero only with the rows beyond the cut, where they do nothing. On a nearly
 * normal target all of the error comes from those rows, so there must be enough to measure it.
 */
static const double ENOUGH_BEYOND = 10, TOO_FEW_BEYOND = 2; /* effective draws */

static const struct vr_set *open_with_cut(struct vr_meta *recipe, double cut,
                                          struct vr_draws *draws, struct vr_scope *scope)
{
    vr_meta_set(recipe, "cut", NULL);
    vr_meta_add_number(recipe, "cut", cut);
    return vr_set_open(&vr_family_ratio, recipe, draws, scope);
}

/* Take the widest cut that enough draws pass and that the guard allows. */
static int choose_cut(struct vr_draws *draws, bool force, struct vr_meta *recipe,
                      const char **objection, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    double cuts[VR_LENGTH(SHARES)], beyond[VR_LENGTH(SHARES)], least_share = 0;

    for (size_t i = 0; i < VR_LENGTH(SHARES); i++)
        cuts[i] = gsl_cdf_chisq_Qinv(SHARES[i], (double)draws->roles.state.count);

    const struct vr_set *set = open_with_cut(recipe, cuts[0], draws, &local);
    if (set == NULL || vr_ratio_count_beyond(set, cuts, VR_LENGTH(cuts), beyond, &local) != 0)
        return -1;
    *objection = "the chain is too short to show the tails of the density";
    for (size_t i = 0; i < VR_LENGTH(SHARES) && *objection != NULL; i++) {
        bool last = i + 1 == VR_LENGTH(SHARES);

        if (beyond[i] < ENOUGH_BEYOND || (SHARES[i] < least_share && !last))
            continue;
        set = open_with_cut(recipe, cuts[i], draws, &local);
        if (set == NULL || vr_ratio_guard(set, true, objection, scope) != 0)
            return -1;
        if (force)
            return 0;
        /* A cut that only just escapes an objection is likely to have escaped by chance. */
        least_share = fmin(3 * SHARES[i], SHARES[i] + 0.15);
    }
    return 0;
}

static int plan(struct vr_draws *draws, const struct vr_choice *choice, struct vr_meta *recipe,
                struct vr_scope *scope)
{
    size_t dim = draws->roles.state.count;
    const char *objection;

    if (need_density(draws, scope) != 0 || vr_need_state(draws, "ratio", scope) != 0 ||
        vr_judge_density(draws, &objection, scope) != 0)
        return -1;
    if (objection != NULL && !choice->force)
        vr_decline(recipe, draws, objection);
    else if (vr_ratio_fit_references(draws, recipe, scope) != 0)
        return -1;
    if (vr_meta_get(recipe, "declined") != NULL)
        return 0;
    vr_meta_add(recipe, "order", "%zu",
                choice->order > 0 ? choice->order
                                  : vr_order_within(dim, 2, VR_TOTAL_DEGREE, draws->ess / 10));
    vr_meta_copy(recipe, choice->settings, "bounds");
    if (choose_cut(draws, choice->force, recipe, &objection, scope) != 0)
        return -1;
    if (objection != NULL && !choice->force)
        vr_meta_add(recipe, "declined", "%s; with gradients, -m stein would serve", objection);
    return 0;
}

/* The cut may have been chosen on another chain, longer or more finely written. */
static int check(const struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    const struct vr_ratio *ratio = set->self;
    const char *objection, *unfit;
    double beyond;

    if (vr_ratio_guard(set, false, &objection, scope) != 0 ||
        vr_judge_density(draws, &unfit, scope) != 0 ||
        vr_ratio_count_beyond(set, &ratio->cut, 1, &beyond, scope) != 0)
        return -1;
    if (unfit != NULL)
        return vr_unsuited(scope, "%s", unfit);
    if (objection != NULL)
        return vr_unsuited(
            scope, "ratio's controls may not have mean zero: %s; fit this chain itself", objection);
    if (beyond < TOO_FEW_BEYOND)
        vr_remark(
            draws, "warning",
            "too few draws reach the tails, where ratio's controls are cut off, so the errors "
            "may be far too small; fit this chain itself, or draw more");
    return 0;
}

static void evaluate(const struct vr_set *set, const struct vr_rows *rows, struct vr_matrix h)
{
    const struct vr_ratio *ratio = set->self;
    size_t dim = ratio->frame.dim;
    const double *weights = vr_ratio_weights(ratio, rows);
    struct vr_matrix monomials =
        vr_block_of(rows, vr_scratch(rows, dim + 1), ratio->monomials.count);

    vr_monomials_evaluate(&ratio->monomials, vr_block_of(rows, rows->scratch, dim), monomials);
    for (size_t a = 1; a < monomials.columns; a++)
        for (size_t r = 0; r < rows->count; r++)
            vr_column(h, a - 1)[r] = (vr_column(monomials, a)[r] - ratio->moments[a]) * weights[r];
}

/* The normal moment, times the share of it that lies within the cut. */
static double cut_moment(const struct vr_ratio *ratio, size_t index)
{
    const struct vr_monomial *monomial = &ratio->monomials.items[index];
    double dim = (double)ratio->frame.dim;
    double moment = gsl_cdf_chisq_P(ratio->cut, dim + (double)ratio->monomials.degrees[index]) /
                    gsl_cdf_chisq_P(ratio->cut, dim);

    for (size_t i = 0; i < monomial->factor_count; i++)
        for (size_t power = monomial->factors[i].power; power > 0; power -= vr_min(power, 2))
            moment *= (double)(power - 1);
    return moment;
}

static void name_control(const struct vr_set *set, size_t control, struct vr_text *name)
{
    vr_monomial_name(&((const struct vr_ratio *)set->self)->monomials, control + 1, 'z', name);
}

static int open_set(struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    struct vr_ratio *ratio = set->self = VR_NEW(scope, struct vr_ratio, 1);
    size_t dim = draws->roles.state.count, order = 1;

    if (ratio == NULL)
        return -1;
    *ratio = (struct vr_ratio){.fits = 1, .cut = 1};
    if (need_density(draws, scope) != 0 ||
        vr_frame_read(&ratio->frame, &set->recipe, dim, scope) != 0 ||
        vr_meta_count(&set->recipe, "order", 1, HIGHEST_ORDER, &order, scope) != 0 ||
        vr_meta_count(&set->recipe, "fits", 1, VR_MOST_FOLDS + 1, &ratio->fits, scope) != 0 ||
        vr_meta_positive(&set->recipe, "cut", &ratio->cut, scope) != 0 ||
        (ratio->references = vr_meta_numbers(
             &set->recipe, "references", ratio->fits * vr_reference_size(dim), scope)) == NULL ||
        vr_monomials_make(&ratio->monomials, dim, order, VR_TOTAL_DEGREE, scope) != 0 ||
        (ratio->moments = VR_NEW(scope, double, ratio->monomials.count)) == NULL)
        return -1;
    for (size_t a = 1; a < ratio->monomials.count; a++)
        ratio->moments[a] = cut_moment(ratio, a);
    vr_need(&set->needs, draws->roles.state.at, dim, scope);
    vr_need(&set->needs, &draws->roles.lp, 1, scope);
    set->needs.scratch = dim + 1 + ratio->monomials.count;
    set->count = ratio->monomials.count - 1;
    set->degrees = ratio->monomials.degrees + 1;
    set->label = vr_format(scope, "ratio order %zu", order);
    set->evaluate = evaluate;
    set->name = name_control;
    return 0;
}

static const struct vr_ladder ladders[] = {
    {.turn = 240,
     .conditions = VR_IF_EXACT_TARGET | VR_IF_NO_GRADIENTS | VR_IF_LITTLE_GAINED,
     .first = 1,
     .last = 3,
     .flops_a_row = 1e4,
     .most_coordinates = 100,
     .beyond = "add gradients with vr-grad"},
    {0},
};

const struct vr_family vr_family_ratio = {.name = "ratio",
                                          .settings = "bounds",
                                          .least_gain = 2,
                                          .assumes_support = true,
                                          .ladders = ladders,
                                          .plan = plan,
                                          .open = open_set,
                                          .check = check};
