/* A log density that the user gives as a formula. */
#include "chain/formula.h"

#include <math.h>

#include "model/coordinates.h"
#include "model/differences.h"

static double value_of(const void *formula)
{
    return vr_formula_value(formula);
}

static double evaluate(const struct vr_target *target, const double *x, bool differentiate,
                       double *gradient)
{
    const struct vr_formula *formula = target->self;
    double value = vr_formula_at(formula, x), error;

    for (size_t i = 0; differentiate && i < formula->input_count; i++)
        gradient[formula->inputs[i]] =
            isfinite(value) ? vr_derivative(value_of, formula, &formula->values[i], &error) : 0;
    return value;
}

/* The first of a few plain points where the density and its gradient are finite. */
static int find_start(struct vr_target *target, struct vr_scope *scope)
{
    static const double candidates[] = {0, 1, 0.5, -1, 2, 10};
    double *gradient = VR_NEW(scope, double, target->dim);

    target->start = VR_NEW(scope, double, target->dim);
    for (size_t k = 0; vr_check_memory(scope) == 0 && k < VR_LENGTH(candidates); k++) {
        for (size_t j = 0; j < target->dim; j++)
            target->start[j] = candidates[k];

        double total = evaluate(target, target->start, true, gradient);
        for (size_t j = 0; j < target->dim; j++)
            total += gradient[j];
        if (isfinite(total))
            break;
    }
    return vr_check_memory(scope);
}

static int open_target(struct vr_target *target, const struct vr_target_request *request,
                       struct vr_scope *scope)
{
    struct vr_names *names =
        vr_coordinates_for(request->logp, request->dim, &request->settings, scope);
    struct vr_formula *formula =
        names != NULL ? vr_formula_parse(request->logp, names, scope) : NULL;

    if (formula == NULL)
        return vr_blame(scope, "--logp");
    if (formula->input_count < names->list.count)
        return vr_fail(
            scope,
            "--logp uses %zu of its %zu coordinates, so it is no density; use each of %s to %s",
            formula->input_count, names->list.count, names->list.items[0],
            names->list.items[names->list.count - 1]);
    target->self = formula;
    target->dim = names->list.count;
    target->names = names->list.items;
    return find_start(target, scope);
}

const struct vr_target_kind vr_target_formula = {
    .name = "formula",
    .settings = "names",
    .one_thread = true,
    .nan_is_outside = true,
    .open = open_target,
    .evaluate = evaluate,
};
