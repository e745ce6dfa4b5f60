#include "control/family/known_law/law.h"

#include <math.h>

#include "control/basis/orthogonal.h"
#include "control/check/zero_mean.h"
#include "control/data/column_stats.h"
#include "io/stream/stream.h"

enum { DEGREES = 6, MOST_PAIRED = 30 };

static const char *const kinds[] = {[VR_UNIFORM] = "uniform", [VR_NORMAL] = "normal"};

/* "uniform(a,b)" or "normal(mean,sd)"; without the brackets, the standard one. */
static int parse(const char *text, struct vr_law *law, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_meta parts = {.scope = &local};

    *law = (struct vr_law){.kind = text != NULL && vr_starts_with(text, "normal") ? VR_NORMAL
                                                                                  : VR_UNIFORM,
                           .scale = 1};
    if (vr_equal(text, kinds[law->kind]))
        return 0;
    if (text != NULL && vr_ends_with(text, ")"))
        vr_meta_add_line(&parts, vr_trimmed(&local, text, strlen(text) - 1), '(');

    const double *numbers = vr_meta_numbers(&parts, kinds[law->kind], 2, &local);
    if (numbers != NULL) {
        law->location = numbers[0];
        law->scale = law->kind == VR_UNIFORM ? numbers[1] - numbers[0] : numbers[1];
    }
    if (numbers == NULL || !(law->scale > 0))
        return vr_misuse(scope, "the law cannot be '%s'; give uniform(LOW,HIGH) or normal(MEAN,SD)",
                         text != NULL ? text : "");
    return 0;
}

int vr_law_plan(struct vr_draws *draws, const struct vr_meta *settings, const char *method,
                enum vr_law_kind kind, struct vr_meta *recipe, struct vr_scope *scope)
{
    const char *text =
        vr_meta_get(vr_meta_get(settings, "law") != NULL ? settings : &draws->roles.meta, "law");
    struct vr_law law;

    if (text == NULL || vr_equal(text, VR_MIXED) || vr_is_unadjusted(&draws->roles.meta))
        return vr_unsuited(scope,
                           "%s needs draws whose coordinates are independent and exactly %s; if "
                           "these are, give -p 'law=%s(0,1)'",
                           method, kinds[kind], kinds[kind]);
    if (parse(text, &law, scope) != 0)
        return -1;
    if (law.kind != kind)
        return vr_unsuited(scope, "%s needs a %s law, and this one is %s; use -m %s", method,
                           kinds[kind], text, kind == VR_UNIFORM ? "hermite" : "legendre");
    vr_meta_set(recipe, "law", text);
    if (draws->roles.state.count == 0 && vr_draws_set_state(draws, draws->roles.variables) != 0)
        return -1;
    return vr_need_state(draws, method, scope);
}

int vr_law_open(struct vr_law *law, struct vr_set *set, struct vr_scope *scope)
{
    const struct vr_columns *state = &set->draws->roles.state;

    if (state->count == 0)
        return vr_misuse(scope, "there is no state");
    vr_need(&set->needs, state->at, state->count, scope);
    return parse(vr_meta_get(&set->recipe, "law"), law, scope);
}

/* Legendre polynomials of each coordinate's probability, then products of the first two of them
 * between coordinates. Under the law, all have mean 0 and variance 1, and light tails. */
struct testing {
    struct vr_law law;
    size_t dim, pairs;
};

static void fill_statistics(const void *job, const struct vr_rows *rows)
{
    const struct testing *testing = job;
    size_t column = DEGREES * testing->dim;

    for (size_t j = 0; j < testing->dim; j++)
        for (size_t r = 0; r < rows->count; r++) {
            double x = vr_standardised(&testing->law, vr_input(rows, j)[r]);

            vr_legendre(testing->law.kind == VR_NORMAL ? erfc(-x * M_SQRT1_2) / 2 : x, DEGREES,
                        vr_scratch(rows, j * DEGREES) + r, rows->stride);
        }
    for (size_t j = 1; testing->pairs > 0 && j < testing->dim; j++)
        for (size_t i = 0; i < 4 * j; i++)
            vr_multiply_each(rows->count, vr_scratch(rows, j * DEGREES + i % 2),
                             vr_scratch(rows, i / 4 * DEGREES + i / 2 % 2),
                             vr_scratch(rows, column++));
}

int vr_check_law(const struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const char *text = vr_meta_get(&set->recipe, "law");
    size_t dim = draws->roles.state.count;
    struct testing testing = {.dim = dim, .pairs = dim <= MOST_PAIRED ? 2 * dim * (dim - 1) : 0};
    struct vr_needs needs = {.columns = draws->roles.state,
                             .scratch = DEGREES * dim + testing.pairs};
    struct vr_statistics statistics = {
        .count = needs.scratch, .needs = &needs, .job = &testing, .prepare = fill_statistics};

    if (vr_meta_get(&draws->checked, "law") != NULL)
        return 0;
    if (parse(text, &testing.law, scope) != 0)
        return -1;
    for (size_t j = 0; testing.law.kind == VR_UNIFORM && j < dim && draws->roles.weight == VR_NONE;
         j++) {
        const struct vr_survey *survey = &draws->state_survey[j];
        double low = vr_standardised(&testing.law, survey->least),
               high = vr_standardised(&testing.law, survey->greatest);

        /* A gap at either end is far more telling than any moment. */
        if (low < -1e-9 || high > 1 + 1e-9 ||
            fmax(low, 1 - high) * (double)draws->table->rows / survey->time > 25)
            return vr_fail(scope,
                           "the sample does not fit the law %s: %s runs from %g to %g; correct -p "
                           "law, or the state with vr-cat --state",
                           text, vr_state_name(draws, j), survey->least, survey->greatest);
    }

    struct vr_mean_test *tests = vr_test_means(draws, &statistics, &local);
    if (tests == NULL)
        return -1;
    for (size_t i = 0; i < statistics.count; i++)
        tests[i].error = fmax(tests[i].error, 1 / sqrt((double)draws->table->rows));

    size_t worst = vr_worst_test(tests, statistics.count, VR_REFUSAL_LEVEL);
    if (vr_excess(&tests[worst], VR_REFUSAL_LEVEL, statistics.count) > 1)
        return vr_fail(
            scope, "the sample does not fit the law %s: %s%s; correct -p law (--force overrides)",
            text, worst < DEGREES * dim ? vr_state_name(draws, worst / DEGREES) : "",
            worst < DEGREES * dim ? " is distributed otherwise"
                                  : "its coordinates are not independent");
    vr_meta_set(&draws->checked, "law", "");
    return 0;
}
