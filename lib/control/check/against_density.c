/*
 * Gradients against lp__. Between two draws, the trapezoid rule on the gradient should give the
 * change in lp__. The rule has an error of its own, but that can be measured without lp__: round a
 * triangle of draws, an exact rule would add up to zero. So the draws are joined into small
 * triangles, and a gap along their sides counts only if it is far more than they fail to close by.
 */
#include "control/check/against_density.h"

#include <math.h>

#include "control/check/identities.h"
#include "control/check/triangles.h"

enum { FEWEST_TRIANGLES = 20, SIDES_PER_TERM = 8 };

static const double NEGLIGIBLE = 0.002; /* as a share of the change in lp__ */
static const double EXPLAINED = 0.4;    /* the share of the gap that an explanation may leave */
static const double CLEAR = 5;          /* in errors */

/* What lp__ says that the standardised gradient should be: (1 + scale) g + offset + slope z. */
enum form { COMMON_SCALE, OWN_SCALES, ADDED_TERMS, FORMS };

struct explanation {
    enum form form;
    double *coefficients; /* one scale; a scale for each; or the offsets and then the slopes */
    double left, unclosed;
};

static size_t count_terms(enum form form, size_t dim)
{
    return form == COMMON_SCALE ? 1 : form == OWN_SCALES ? dim : 2 * dim;
}

/* What a unit of one coefficient adds to the rule along each side. */
static void fill_term(const struct vr_sides *sides, enum form form, size_t term, double *values)
{
    size_t j = term < sides->dim ? term : term - sides->dim;
    const double *step = vr_column(sides->step, j);

    if (form == COMMON_SCALE || (form == ADDED_TERMS && term == j))
        memcpy(values, form == COMMON_SCALE ? sides->rule : step, sides->count * sizeof *values);
    else
        vr_multiply_each(sides->count, step,
                         vr_column(form == OWN_SCALES ? sides->gradient : sides->middle, j),
                         values);
}

/* Least squares, in which a side counts for less the more that its triangle fails to close. */
static int explain(const struct vr_sides *sides, enum form form, struct explanation *explanation,
                   struct vr_scope *scope)
{
    size_t count = sides->count, terms = count_terms(form, sides->dim);
    struct vr_matrix design = vr_dense(VR_NEW(scope, double, (count * terms)), count, terms),
                     weighted = vr_dense(VR_NEW(scope, double, (count * terms)), count, terms);
    double *gram = VR_NEW(scope, double, (terms * terms)), *fit = VR_NEW(scope, double, terms);
    double weights[3 * VR_MOST_TRIANGLES], left[3 * VR_MOST_TRIANGLES];
    double usual = vr_typical(sides->gap, count);

    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t s = 0; s < count; s++) {
        weights[s] = 1 / (usual + fabs(vr_sum(3, sides->rule + s - s % 3)) + fabs(sides->gap[s]));
        left[s] = weights[s] * sides->gap[s];
    }
    for (size_t term = 0; term < terms; term++) {
        fill_term(sides, form, term, vr_column(design, term));
        vr_multiply_each(count, weights, vr_column(design, term), vr_column(weighted, term));
        fit[term] = vr_dot(count, vr_column(weighted, term), left);
    }
    vr_add_gram(1, weighted, vr_dense(gram, terms, terms));
    if (vr_solve_gram(gram, terms, fit, 1, NULL, scope) != 0)
        return -1;
    memcpy(left, sides->gap, count * sizeof *left);
    vr_multiply(-1, design, vr_dense(fit, terms, 1), 1, vr_dense(left, count, 1));
    *explanation = (struct explanation){.form = form,
                                        .coefficients = fit,
                                        .left = vr_typical(left, count),
                                        .unclosed = vr_typical_unclosed(left, count)};
    return 0;
}

/* The simplest form that does about as well as any. It has no coefficients if none could be tried.
 */
static int find_explanation(const struct vr_sides *sides, struct explanation *best,
                            struct vr_scope *scope)
{
    *best = (struct explanation){.left = INFINITY};
    for (enum form form = 0; form < FORMS; form++) {
        struct explanation next;

        if (count_terms(form, sides->dim) * SIDES_PER_TERM > sides->count)
            break;
        if (explain(sides, form, &next, scope) != 0)
            return -1;
        if (next.left < best->left / 2 && best->left > 1e-6 * vr_typical(sides->gap, sides->count))
            *best = next;
    }
    return 0;
}

/* Whether the draws reject the gradient that lp__ implies, by the identities that it should meet.
 */
static bool is_rejected(const struct explanation *explanation, const struct vr_identity *identities,
                        size_t dim)
{
    const double *fit = explanation->coefficients;
    bool added = explanation->form == ADDED_TERMS;

    for (size_t j = 0; j < dim; j++) {
        struct vr_mean_test mean = identities[j].mean, spread = identities[j].spread;
        double factor = added ? 1 : 1 + fit[explanation->form == OWN_SCALES ? j : 0];
        double missed_mean = factor * mean.mean + (added ? fit[j] : 0);
        double missed_spread = factor * (spread.mean - 1) + 1 + (added ? fit[dim + j] : 0);

        if (fabs(missed_mean) > fabs(mean.mean) + CLEAR * fabs(factor) * mean.error ||
            fabs(missed_spread) > fabs(spread.mean) + CLEAR * fabs(factor) * spread.error)
            return true;
    }
    return false;
}

static const char *describe(const struct explanation *explanation, const struct vr_draws *draws,
                            struct vr_scope *scope)
{
    size_t dim = draws->roles.state.count, worst = 0;
    const double *fit = explanation->coefficients;

    for (size_t term = 0; term < count_terms(explanation->form, dim); term++)
        worst = fabs(fit[term]) > fabs(fit[worst]) ? term : worst;

    const char *name = vr_state_name(draws, worst < dim ? worst : worst - dim);
    if (explanation->form == ADDED_TERMS)
        return vr_format(scope,
                         "lp__ and grad_%s differ by a term, such as a prior or a Jacobian, that "
                         "only one of them has",
                         name);
    if (explanation->form == OWN_SCALES)
        return vr_format(scope, "grad_%s is %.3g times the slope of lp__", name,
                         1 / (1 + fit[worst]));
    return vr_format(scope, "the gradients are %.3g times the slope of lp__", 1 / (1 + fit[0]));
}

static void remark(struct vr_draws *draws, const char *finding, bool lp_is_foreign)
{
    if (lp_is_foreign)
        vr_remark(draws, "note",
                  "%s; the draws agree with the gradients, so lp__ is taken to be something other "
                  "than their log density",
                  finding);
    else
        vr_remark(draws, "warning",
                  "%s; if lp__ is the log density of the draws, the estimates are biased beyond "
                  "their errors, so check the gradient against differences of the log density",
                  finding);
}

int vr_compare_with_density(struct vr_draws *draws, struct vr_excerpt *excerpt, bool met,
                            struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t dim = draws->roles.state.count;
    struct vr_sides sides;
    struct explanation explanation;

    if (vr_find_sides(&sides, draws, excerpt->values, &local) != 0)
        return -1;
    if (sides.count / 3 < FEWEST_TRIANGLES)
        return 0;

    double gap = vr_typical(sides.gap, sides.count), change = vr_typical(sides.rule, sides.count);
    if (!(gap > NEGLIGIBLE * change + sides.rounding))
        return 0;
    if (find_explanation(&sides, &explanation, &local) != 0)
        return -1;

    /* In many dimensions the sides are nearly equal, and more of the rule's error cancels. */
    double margin = 2 + sqrt((double)dim);
    if (explanation.coefficients != NULL && explanation.left < EXPLAINED * gap &&
        gap > margin * explanation.unclosed) {
        struct vr_identity *identities = VR_NEW(&local, struct vr_identity, dim);

        if (identities == NULL || vr_test_identities(draws, identities, &local) != 0)
            return -1;
        remark(draws, describe(&explanation, draws, &local),
               met && is_rejected(&explanation, identities, dim));
    } else if (gap > 2 * margin * vr_typical_unclosed(sides.rule, sides.count) &&
               gap > change / 10) {
        /* Gradients that were out by as much as their own size would not meet the identities. */
        remark(draws, "lp__ does not change between nearby draws as the gradients say it should",
               met && gap > change);
    }
    return 0;
}
