/*
 * Controls from the log density alone. If u integrates to zero and vanishes wherever the density
 * does, u over the density has mean zero, whatever its constant. Here u is a centred monomial
 * times a normal density that is cut off at an ellipsoid.
 */
#include "control/family/ratio.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

enum { MOST_COORDINATES = 100, HIGHEST_ORDER = 8 };

static int need_density(const struct vr_draws *draws, struct vr_scope *scope)
{
    if (draws->roles.lp == VR_NONE)
        return vr_unsuited(scope, "ratio needs the log density, as lp__; add it with vr-cat --lp");
    if (draws->roles.weight != VR_NONE || vr_is_unadjusted(&draws->roles.meta))
        return vr_unsuited(scope, "ratio needs draws from the density itself, neither weighted nor "
                                  "unadjusted; use -m stein");
    if (draws->roles.state.count > MOST_COORDINATES)
        return vr_unsuited(scope, "ratio takes at most %d coordinates; add gradients with vr-grad",
                           MOST_COORDINATES);
    return 0;
}

extern const struct vr_family vr_family_ratio;

/* Take the widest cut that the guard allows. */
static int plan(struct vr_draws *draws, const struct vr_choice *choice, struct vr_meta *recipe,
                struct vr_scope *scope)
{
    static const double shares[] = {0.999, 0.99, 0.9, 0.7, 0.5};
    size_t dim = draws->roles.state.count;
    const char *objection = NULL;

    if (need_density(draws, scope) != 0 || vr_need_state(draws, "ratio", scope) != 0 ||
        vr_ratio_fit_references(draws, recipe, scope) != 0)
        return -1;
    if (vr_meta_get(recipe, "declined") != NULL)
        return 0;
    vr_meta_add(recipe, "order", "%zu",
                choice->order > 0 ? choice->order
                                  : vr_order_within(dim, 2, VR_TOTAL_DEGREE, draws->ess / 10));
    vr_meta_copy(recipe, choice->settings, "bounds");
    for (size_t i = 0; i < VR_LENGTH(shares); i++) {
        VR_LOCAL(local, scope);

        vr_meta_set(recipe, "cut", NULL);
        vr_meta_add_number(recipe, "cut", gsl_cdf_chisq_Pinv(shares[i], (double)dim));

        const struct vr_set *set = vr_set_open(&vr_family_ratio, recipe, draws, &local);
        if (set == NULL || vr_ratio_guard(set, draws, &objection, scope) != 0)
            return -1;
        if (objection == NULL || choice->force)
            return 0;
    }
    vr_meta_add(recipe, "declined", "%s; with gradients, -m stein would serve", objection);
    return 0;
}

static int check(const struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    const char *objection = NULL;

    if (vr_ratio_guard(set, draws, &objection, scope) != 0)
        return -1;
    return objection == NULL
               ? 0
               : vr_unsuited(scope,
                             "ratio's controls may not have mean zero: %s; fit this chain itself",
                             objection);
}

const double *vr_ratio_weights(const struct vr_ratio *ratio, const struct vr_rows *rows)
{
    size_t dim = ratio->frame.dim;
    struct vr_reference reference = vr_reference_of(ratio, rows->cell);
    struct vr_matrix z = vr_block_of(rows, rows->scratch, dim);
    double *weights = vr_scratch(rows, dim);

    vr_frame_points(&ratio->frame, vr_block_of(rows, rows->inputs, dim), z);
    for (size_t j = 0; j < dim; j++)
        for (size_t r = 0; r < z.rows; r++)
            vr_column(z, j)[r] -= reference.centre[j];
    vr_apply_factor(VR_OVER_L, reference.factor, z);
    for (size_t r = 0; r < z.rows; r++) {
        double square = 0;

        for (size_t j = 0; j < dim; j++)
            square += vr_column(z, j)[r] * vr_column(z, j)[r];
        weights[r] = square < ratio->cut
                         ? exp(fmin(reference.peak - square / 2 - vr_input(rows, dim)[r], 200))
                         : 0;
    }
    return weights;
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

const struct vr_family vr_family_ratio = {.name = "ratio",
                                          .settings = "bounds",
                                          .least_gain = 2,
                                          .plan = plan,
                                          .open = open_set,
                                          .check = check};
