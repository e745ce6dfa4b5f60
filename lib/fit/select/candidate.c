#include "fit/select/candidate.h"

#include <math.h>

#include "control/check/tails.h"
#include "control/data/column_stats.h"
#include "fit/sums/gather.h"
#include "io/stream/adjusted.h"
#include "io/table/samplers.h"

enum {
    JUDGING_BATCHES = 2000,
    BATCH_VALUES = 2000000, /* in all the batches of a fit */
};

/* Long enough to hold most of the autocorrelation, and short enough for there to be many. */
size_t vr_usual_window(const struct vr_draws *draws)
{
    return (size_t)ceil(fmin(3 * draws->time, (double)draws->table->rows / 20));
}

double vr_usual_margin(const struct vr_draws *draws)
{
    return 1.1 + 3 / sqrt(draws->ess);
}

int vr_fitting_start(struct vr_fitting *fitting, const struct vr_fit_request *request,
                     struct vr_draws *draws)
{
    size_t q = draws->integrands.count;

    *fitting = (struct vr_fitting){
        .request = request,
        .draws = draws,
        .centres = VR_NEW(draws->scope, double, q),
        .barred = VR_NEW(draws->scope, bool, q),
        .scope = draws->scope,
    };
    if (vr_contest_start(&fitting->contest, q, draws->folds.cells, draws->scope) != 0 ||
        vr_draws_survey(draws) != 0 || vr_survey_tails(draws) != 0)
        return -1;
    fitting->contest.window = vr_usual_window(draws);
    fitting->contest.margin = vr_usual_margin(draws);
    for (size_t i = 0; i < q; i++) {
        fitting->barred[i] = !vr_is_adjustable(draws, i);
        fitting->centres[i] = fitting->barred[i] ? 0 : draws->integrand_survey[i].mean;
    }
    return 0;
}

bool vr_rows_are_independent(const struct vr_fitting *fitting)
{
    bool independent = vr_sampler_of(&fitting->draws->roles.meta)->independent;

    vr_meta_flag(&fitting->request->settings, "independent", &independent, fitting->scope);
    return independent;
}

/* Estimate the mean of the state with a pilot set, without each cell and with all. */
static int recentre(const struct vr_fitting *fitting, const struct vr_family *family,
                    struct vr_meta *recipe)
{
    VR_LOCAL(local, fitting->scope);
    struct vr_draws draws = *fitting->draws;
    size_t dim = draws.roles.state.count;
    struct vr_fitting pilot;
    struct vr_mix mix = {0};
    struct vr_solution solution;
    struct vr_method method = {.criterion = &vr_criterion_bartlett, .path.levels = 1};

    draws.scope = &local;
    draws.integrands =
        (struct vr_picks){.items = VR_NEW(&local, struct vr_pick, dim), .count = dim};
    draws.integrand_survey = draws.state_survey;
    for (size_t j = 0; draws.integrands.items != NULL && j < dim; j++)
        draws.integrands.items[j] =
            (struct vr_pick){.name = vr_state_name(&draws, j), .column = draws.roles.state.at[j]};

    const struct vr_set *set =
        vr_check_memory(&local) == 0 ? vr_set_open(family, recipe, &draws, &local) : NULL;
    if (set == NULL || vr_fitting_start(&pilot, fitting->request, &draws) != 0)
        return -1;
    vr_mix_add(&mix, set);

    struct vr_sums sums = vr_sums_for(&pilot, &mix, &method, 1);
    if (vr_sums_gather(&sums, &draws, &local) != 0 ||
        vr_solve(&sums, &method, &solution, &local) != 0)
        return -1;
    for (size_t k = 0; k < solution.fits; k++)
        vr_add_scaled(dim, 1, pilot.centres, solution.intercepts + k * dim);
    family->recentre(recipe, solution.intercepts, solution.fits, dim);
    return 0;
}

int vr_prepare_set(struct vr_fitting *fitting, const struct vr_family *family,
                   const struct vr_choice *choice, const struct vr_set **set)
{
    struct vr_meta recipe = {.scope = fitting->scope};
    struct vr_draws *draws = fitting->draws;

    *set = NULL;
    if (family->plan(draws, choice, &recipe, fitting->scope) != 0)
        return -1;
    if (vr_meta_get(&recipe, "declined") != NULL) {
        vr_remark(draws, "note", "%s was not used: %s", family->name,
                  vr_meta_get(&recipe, "declined"));
        return 0;
    }
    *set = vr_set_open(family, &recipe, draws, fitting->scope);
    if (*set == NULL || vr_check_set(*set, draws, choice->force) != 0)
        return -1;
    if (vr_meta_get(&recipe, "pilot") != NULL)
        *set = recentre(fitting, family, &recipe) != 0
                   ? NULL
                   : vr_set_open(family, &recipe, draws, fitting->scope);
    return *set == NULL ? -1 : 0;
}

struct vr_sums vr_sums_for(const struct vr_fitting *fitting, const struct vr_mix *mix,
                           const struct vr_method *methods, size_t count)
{
    const struct vr_draws *draws = fitting->draws;
    struct vr_sums sums = {
        .mix = mix,
        .integrands = draws->integrands.count,
        .cell_count = draws->folds.cells,
        .centres = fitting->centres,
        .window = vr_usual_window(draws),
    };
    size_t affordable = vr_max(200, BATCH_VALUES / (1 + mix->count + sums.integrands));
    bool exact_windows = false;

    for (size_t s = 0; s < mix->set_count; s++)
        if (mix->sets[s]->window > 0)
            sums.window = vr_min(mix->sets[s]->window, vr_divide_up(draws->table->rows, 20));
    if (fitting->request->window > 0)
        sums.window = fitting->request->window;
    for (size_t i = 0; i < count; i++) {
        sums.parts |= vr_method_parts(&methods[i]);
        exact_windows |= methods[i].criterion == &vr_criterion_spectral;
        if (methods[i].path.levels > 1 || (sums.parts & VR_PART(VR_WINDOWS)))
            sums.batch_limit = JUDGING_BATCHES;
    }
    if (fitting->judged)
        sums.batch_limit = JUDGING_BATCHES;
    sums.batch_limit = exact_windows ? affordable : vr_min(sums.batch_limit, affordable);
    return sums;
}

static const char *describe(const struct vr_mix *mix, const struct vr_method *method,
                            struct vr_scope *scope)
{
    struct vr_text text = {.scope = scope};

    for (size_t s = 0; s < mix->set_count; s++)
        vr_text_printf(&text, "%s%s", s > 0 ? " + " : "", mix->sets[s]->label);
    if (method->criterion != NULL && method->criterion != &vr_criterion_variance)
        vr_text_printf(&text, ", %s", method->criterion->name);
    if (method->path.penalty != NULL)
        vr_text_printf(&text, ", %s", method->path.penalty->name);
    return mix->set_count > 0 ? vr_text_string(&text) : VR_NO_METHOD;
}

/* Least squares on independent rows has an error of its own, and needs no jackknife. */
static bool is_classical(const struct vr_fitting *fitting, const struct vr_mix *mix,
                         const struct vr_method *method)
{
    const struct vr_draws *draws = fitting->draws;
    bool least_squares = method->criterion != NULL ? method->criterion == &vr_criterion_variance
                                                   : vr_equal(mix->sets[0]->criterion, "variance");

    return least_squares && method->path.penalty == NULL && !fitting->judged &&
           !draws->folds.held_out && draws->roles.weight == VR_NONE &&
           vr_rows_are_independent(fitting);
}

int vr_try_method(struct vr_fitting *fitting, const struct vr_sums *sums,
                  const struct vr_method *method)
{
    VR_LOCAL(local, fitting->scope);
    const struct vr_mix *mix = sums->mix;
    struct vr_method used = *method;
    struct vr_solution solution;
    struct vr_entry_terms terms = {.method = describe(mix, method, fitting->scope),
                                   .least_gain = fitting->least_gain,
                                   .barred = fitting->barred};

    used.whole_only = is_classical(fitting, mix, method);
    if (vr_solve(sums, &used, &solution, &local) != 0)
        return -1;
    for (size_t s = 0; s < mix->set_count; s++)
        terms.least_gain = fmax(terms.least_gain, mix->sets[s]->family->least_gain);
    /*
     * What td leaves is heavy-tailed: it covers only with the jackknife's own degrees of freedom.
     */
    if (method->criterion != NULL && !method->criterion->symmetric)
        terms.most_freedom = (double)sums->cell_count - 1;
    /* A sparse set's indicators add up to the constant. */
    if (used.whole_only)
        terms.freedom = fmax(1, (double)fitting->draws->table->rows - (double)solution.rank -
                                    (vr_mix_sparse(mix) == NULL));

    int won = vr_contest_enter(&fitting->contest, sums, &solution, &terms);
    if (won > 0 && solution.confounded)
        vr_remark(fitting->draws, "warning",
                  "on these rows the constant lies in the span of the controls, so the set was "
                  "reduced to %zu of %zu; use fewer controls or more rows",
                  solution.rank, mix->count);
    return won;
}

int vr_try_mix(struct vr_fitting *fitting, const struct vr_mix *mix,
               const struct vr_method *methods, size_t count)
{
    VR_LOCAL(local, fitting->scope);
    struct vr_mix *kept = VR_NEW(fitting->scope, struct vr_mix, 1);
    size_t q = fitting->draws->integrands.count, fits = fitting->draws->folds.cells + 1;
    int won = 0;

    if (kept == NULL)
        return -1;
    if ((double)vr_mix_width(mix) * (double)q * (double)fits > VR_MOST_COEFFICIENTS)
        return vr_unsuited(&local,
                           "%zu controls for %zu integrands and %zu folds are over %d million "
                           "coefficients; name fewer integrands with -f",
                           vr_mix_width(mix), q, fits - 1, VR_MOST_COEFFICIENTS / 1000000);
    *kept = *mix;

    struct vr_sums sums = vr_sums_for(fitting, kept, methods, count);
    if (vr_sums_gather(&sums, fitting->draws, &local) != 0)
        return -1;
    for (size_t i = 0; i < count; i++) {
        int more = vr_try_method(fitting, &sums, &methods[i]);

        if (more < 0)
            return -1;
        won += more;
    }
    return won;
}

int vr_try_nothing(struct vr_fitting *fitting)
{
    const struct vr_method method = {.criterion = &vr_criterion_variance, .path.levels = 1};

    fitting->judged = true;
    return vr_try_mix(fitting, &(struct vr_mix){0}, &method, 1) < 0 ? -1 : 0;
}
