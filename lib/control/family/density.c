/*
 * Stein's controls with no gradients. A function s that is fitted to lp__ has a gradient, and so
 * has controls with mean zero under exp(s). Times exp(s - lp__) they have mean zero under the
 * chain's own density, whatever s is: a poor fit costs gain, not truth.
 */
#include <math.h>

#include "control/check/boundary.h"
#include "control/check/hidden_walls.h"
#include "control/check/identities.h"
#include "control/check/log_density.h"
#include "control/check/rounding.h"
#include "control/check/stein.h"
#include "control/data/support.h"
#include "control/density/fit.h"
#include "control/density/source.h"
#include "control/stein/polynomials.h"
#include "io/table/samplers.h"

#define NAME "density"
#define DOUBT                                                                                     \
    "lp__ may not be the log density of just the state, on that scale, or there may be a bound, " \
    "or the chain may not have mixed; check vr-cat --state and --bounds"

static const double GREATEST_LOSS = 0.5;

/* The error that is allowed for a bias: one that may be there, and one that is. */
static const double FOR_HIDDEN_WALL = 0.8, FOR_ROUNDING = 2;

/* Unsuited if the draws show that the controls are not sound. */
static int test_draws(struct vr_draws *draws, const struct vr_gradient_source *source,
                      struct vr_scope *scope)
{
    int verdict = vr_judge_identities(draws, source, scope);

    if (verdict == VR_MISSED)
        return vr_unsuited(scope, "the controls from lp__ do not average to zero, so " DOUBT);
    if (verdict < 0 || vr_check_boundary(draws, source, scope) != 0)
        return -1;
    if (verdict == VR_IN_DOUBT)
        vr_remark(draws, "warning", "the controls from lp__ may not average to zero, so " DOUBT);
    return 0;
}

/* Every order shares one fit, and its tests. */
static int fit_once(struct vr_draws *draws, double greatest_loss)
{
    struct vr_density *density = VR_NEW(draws->scope, struct vr_density, 1);

    if (density == NULL || vr_density_crossfit(density, draws, greatest_loss, draws->scope) != 0)
        return -1;
    draws->density = density;
    return 0;
}

/* Returns why the family cannot serve these draws, or "", or NULL. They are examined only once. */
static const char *objection_to(struct vr_draws *draws, const struct vr_gradient_source *given,
                                struct vr_scope *scope)
{
    const char *objection = vr_meta_get(&draws->checked, NAME);

    if (objection != NULL)
        return objection;
    if (vr_judge_density(draws, &objection, scope) != 0)
        return NULL;
    if (objection == NULL) {
        int status = given != NULL ? 0 : fit_once(draws, GREATEST_LOSS);

        if (status == 0) {
            struct vr_gradient_source source =
                given != NULL ? *given : vr_fitted_gradients(draws->density);

            status = test_draws(draws, &source, scope);
        }
        if (status != 0 && (scope->context->fault != VR_UNSUITED || scope->context->exhausted))
            return NULL;
        objection = status != 0 ? scope->context->message : "";
    }
    vr_meta_set(&draws->checked, NAME, objection);
    return vr_meta_get(&draws->checked, NAME);
}

static int plan(struct vr_draws *draws, const struct vr_choice *choice, struct vr_meta *recipe,
                struct vr_scope *scope)
{
    if (vr_need_density(draws, NAME, scope) != 0 || vr_need_state(draws, NAME, scope) != 0)
        return -1;
    if (!draws->folds.held_out)
        return vr_unsuited(scope, NAME " must be judged on rows that it was not fitted to; give "
                                       "--folds 2 or more");
    if (vr_meta_get(choice->settings, "bounds") != NULL)
        return vr_unsuited(scope,
                           "-p bounds is for ratio; give " NAME " them with vr-cat --bounds");

    const char *objection = objection_to(draws, NULL, scope);
    if (objection == NULL)
        return -1;
    if (*objection != '\0' && !choice->force) {
        vr_decline(recipe, draws, objection);
        return 0;
    }
    if (draws->density == NULL && fit_once(draws, INFINITY) != 0)
        return -1;

    struct vr_gradient_source source = vr_fitted_gradients(draws->density);
    if (vr_polynomials_plan(&source, draws, choice, recipe, scope) != 0)
        return -1;
    vr_density_record(draws->density, recipe);
    return 0;
}

static int open_set(struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    struct vr_density *density = VR_NEW(scope, struct vr_density, 1);
    struct vr_gradient_source *source = VR_NEW(scope, struct vr_gradient_source, 1);

    if (vr_check_memory(scope) != 0 || vr_need_density(draws, NAME, scope) != 0 ||
        vr_density_read(density, &set->recipe, draws->roles.state.count, scope) != 0)
        return -1;
    *source = vr_fitted_gradients(density);
    return vr_polynomials_open(source, set, draws, scope);
}

static int check(const struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    if (vr_need_state(draws, NAME, scope) != 0 || vr_check_walls(set->stein, draws, scope) != 0)
        return -1;

    const char *objection = objection_to(draws, set->stein->source, scope);
    if (objection == NULL)
        return -1;
    return *objection == '\0' ? 0 : vr_unsuited(scope, "%s", objection);
}

/*
 * Nobody gave these controls a gradient, and with it the promise of a smooth density. So where the
 * support is not known, the error allows for any wall that the draws cannot rule out. Stan's lp__
 * is of a state that has none, and is of no use with any other.
 */
static double *least_errors(const struct vr_set *set, struct vr_draws *draws,
                            struct vr_scope *scope)
{
    struct vr_support support;
    double rounding;

    if (vr_support_find(draws, NULL, &support, scope) != 0 ||
        vr_rounding_bias(draws, &rounding, scope) != 0)
        return NULL;

    bool known = support.known || vr_sampler_of(&draws->roles.meta)->unconstrains;
    double *errors = known ? VR_NEW(scope, double, draws->integrands.count)
                           : vr_hidden_wall_biases(draws, set->stein->source, scope);
    for (size_t i = 0; errors != NULL && i < draws->integrands.count; i++)
        errors[i] = hypot(FOR_HIDDEN_WALL * errors[i],
                          FOR_ROUNDING * rounding * draws->integrand_survey[i].sd);
    return errors;
}

#define USUAL \
    .conditions = VR_IF_EXACT_TARGET | VR_IF_NO_GRADIENTS | VR_IF_ROOM_TO_GAIN, .flops_a_row = 1e4

/* Order 4 leaves most of its error in unseen tails, so it is not tried once the gain is ample. */
static const struct vr_ladder ladders[] = {
    {USUAL, .turn = 235, .first = 1, .last = 3},
    {USUAL, .turn = 236, .setting = "field=full", .first = 2, .last = 3},
    {USUAL, .turn = 237, .first = 4, .last = 4, .wild_order = 4},
    {0},
};

const struct vr_family vr_family_density = {
    .name = NAME,
    .settings = VR_POLYNOMIAL_SETTINGS,
    .least_gain = 2,
    .assumes_support = true,
    .ladders = ladders,
    .plan = plan,
    .open = open_set,
    .check = check,
    .least_errors = least_errors,
};
