#include "fit/fit.h"

#include <math.h>

#include "fit/select/auto.h"
#include "fit/select/method.h"
#include "fit/solve/leverage.h"
#include "fit/statistic/fit.h"
#include "fit/statistic/threshold.h"
#include "fit/sums/tailoring.h"

static int check_names(const struct vr_picks *integrands, struct vr_scope *scope)
{
    for (size_t i = 0; i < integrands->count; i++) {
        const char *name = integrands->items[i].name;

        if (vr_equal(name, ".chain") || vr_equal(name, "weight__"))
            return vr_fail(scope,
                           "the adjusted stream needs the name '%s' for itself; rename it, as in "
                           "-f 'NEW=`%s`'",
                           name, name);
    }
    return integrands->count > 0
               ? 0
               : vr_fail(scope, "every column is bookkeeping; name the integrands with -f");
}

static struct vr_draws *draws_for(const struct vr_table *table,
                                  const struct vr_fit_request *request, struct vr_scope *scope)
{
    struct vr_draws *draws = vr_draws_new(table, scope);

    if (draws == NULL ||
        vr_select(draws->table, &draws->roles, &request->integrands, &draws->integrands, scope) !=
            0 ||
        vr_draws_fold(draws, vr_requested_folds(request)) != 0)
        return NULL;
    if (check_names(&draws->integrands, scope) != 0) {
        vr_blame(scope, vr_table_source(table));
        return NULL;
    }
    return vr_wants_search(request) && vr_add_margins(draws) != 0 ? NULL : draws;
}

static int add_family(struct vr_fitting *fitting, const char *name, bool alone, struct vr_mix *mix)
{
    const struct vr_fit_request *request = fitting->request;
    const struct vr_family *family = vr_family_find(name, fitting->scope);
    const struct vr_set *set;
    struct vr_choice choice = {
        .order = request->order,
        .settings = &request->settings,
        .controls = &request->controls,
        .alone = alone && request->penalty == NULL &&
                 (request->criterion == NULL || vr_equal(request->criterion, "variance")),
        .force = request->force,
    };

    for (size_t s = 0; s < mix->set_count; s++)
        if (mix->sets[s]->family == family)
            return 0;
    if ((family->companion != NULL && add_family(fitting, family->companion, false, mix) != 0) ||
        vr_prepare_set(fitting, family, &choice, &set) != 0)
        return -1;
    if (set != NULL)
        vr_mix_add(mix, set);
    return 0;
}

static bool takes_settings(const struct vr_family *family, const struct vr_fit_request *request,
                           struct vr_scope *scope)
{
    struct vr_strings keys = {.scope = scope};

    vr_strings_split(&keys, vr_format(scope, "lambda independent %s", family->settings), " ");
    return family->takes_controls == (request->controls.count > 0) &&
           vr_meta_expect(&request->settings, &keys, scope) == 0;
}

/* With no -m, the first family that takes the settings and suits the chain. */
static int add_first_suitable(struct vr_fitting *fitting, struct vr_mix *mix)
{
    struct vr_scope *scope = fitting->scope;
    struct vr_strings names = vr_family_names(scope);
    const char *first_reason = NULL;

    for (size_t i = 0; i < names.count; i++) {
        if (!takes_settings(vr_family_find(names.items[i], scope), fitting->request, scope))
            continue;
        if (add_family(fitting, names.items[i], true, mix) == 0)
            return 0;
        /* With gradients, Stein's is the method that was meant, whatever stopped it. */
        if (scope->context->fault != VR_UNSUITED || fitting->draws->roles.grad != NULL)
            return -1;
        first_reason =
            first_reason != NULL ? first_reason : vr_format(scope, "%s", scope->context->message);
    }
    return first_reason != NULL
               ? vr_unsuited(scope, "%s", first_reason)
               : vr_misuse(scope,
                           "no one method takes all these -p settings; name the methods with -m");
}

static int check_rows(const struct vr_fitting *fitting, const struct vr_mix *mix,
                      const struct vr_method *method)
{
    const struct vr_draws *draws = fitting->draws;
    size_t rows = draws->table->rows,
           fitted = draws->folds.held_out ? rows - vr_divide_up(rows, draws->folds.cells) : rows;
    VR_LOCAL(local, fitting->scope);
    struct vr_shares shares;

    if (vr_mix_share(mix, draws->integrands.count, &shares, &local) != 0)
        return -1;
    if (method->path.penalty == NULL && method->criterion != NULL &&
        fitted <= shares.most_controls + 1)
        return vr_unsuited(
            fitting->scope,
            "%zu rows are too few to fit %zu controls; draw more, or give %s or --penalty lasso",
            rows, shares.most_controls, vr_mix_smaller(mix));
    if (rows < 2 * draws->folds.cells)
        return vr_unsuited(fitting->scope, "%zu rows are too few for %zu folds; draw more", rows,
                           draws->folds.cells);
    return 0;
}

static int fit_as_named(struct vr_fitting *fitting)
{
    struct vr_strings names = vr_named_families(fitting->request, fitting->scope);
    struct vr_mix mix = {0};
    struct vr_method method;
    double least_gain = 0;

    if (names.count == 0 && add_first_suitable(fitting, &mix) != 0)
        return -1;
    for (size_t i = 0; i < names.count; i++)
        if (add_family(fitting, names.items[i], names.count == 1, &mix) != 0)
            return -1;
    if (mix.set_count == 0)
        return 0;
    for (size_t s = 0; s < mix.set_count; s++)
        least_gain = fmax(least_gain, mix.sets[s]->family->least_gain);
    if (vr_mix_tailor(&mix, fitting->draws, fitting->scope) != 0 ||
        vr_choose_method(fitting, &mix, &method) != 0 || check_rows(fitting, &mix, &method) != 0 ||
        (least_gain > 0 && vr_try_nothing(fitting) != 0))
        return -1;

    int won = vr_try_mix(fitting, &mix, &method, 1);
    if (won == 0 && least_gain > 0)
        vr_remark(fitting->draws, "note",
                  "the controls were not used: no integrand gains a factor of %g", least_gain);
    return won < 0 ? -1 : vr_report_leverage(fitting, &mix, &method);
}

/* Most faults know nothing of the file that they came from. */
static int name_the_file(const struct vr_table *table, struct vr_scope *scope)
{
    for (size_t c = 0; c < table->chain_count; c++)
        if (vr_starts_with(scope->context->message, table->chains[c].origin->name))
            return -1;
    return scope->context->fault == VR_MISUSE ? -1 : vr_blame(scope, vr_table_source(table));
}

int vr_fit(const struct vr_table *table, const struct vr_fit_request *request,
           struct vr_meta *document, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_draws *draws = draws_for(table, request, &local);
    struct vr_fitting fitting;
    struct vr_coefficients coefficients;

    if (draws == NULL || vr_fitting_start(&fitting, request, draws) != 0 ||
        (vr_wants_search(request) ? vr_search : fit_as_named)(&fitting) != 0 ||
        vr_coefficients_collect(&fitting, &coefficients) != 0 ||
        vr_fingerprint_take(draws, NULL, &coefficients.print, &local) != 0)
        return name_the_file(table, scope);
    if (vr_coefficients_record(&coefficients, draws, document) != 0)
        return -1;
    return vr_fit_statistics(&fitting, &coefficients, request->quantiles, document);
}
