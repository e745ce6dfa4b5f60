#include "fit/select/parameters.h"

#include <gsl/gsl_sort.h>
#include <stdlib.h>
#include <string.h>

#include "base/arrays.h"
#include "fit/coefficients/spans.h"

enum {
    SPARE = 200,      /* room for other columns, beside two for each coordinate */
    SAMPLE = 250,     /* rows in which to compare the orders of two columns */
    LEAST_STEPS = 12, /* so many agree by chance once in 3 billion times */
};

struct candidate {
    size_t integrand, array_size;
};

struct finding {
    const struct vr_draws *draws;
    bool *is_parameter;
    bool *matched;                /* the coordinates whose integrand has been found */
    struct candidate *candidates; /* the integrands, from the smallest array to the largest */
    struct vr_scope *scope;
};

static int by_array_size(const void *left, const void *right)
{
    const struct candidate *a = left, *b = right;

    if (a->array_size != b->array_size)
        return a->array_size < b->array_size ? -1 : 1;
    return (a->integrand > b->integrand) - (a->integrand < b->integrand);
}

static int list_candidates(const struct finding *finding)
{
    VR_LOCAL(local, finding->scope);
    const struct vr_picks *integrands = &finding->draws->integrands;
    struct vr_strings names = {.scope = &local};
    struct vr_arrays arrays;

    for (size_t i = 0; i < integrands->count; i++)
        vr_strings_add(&names, integrands->items[i].name);
    if (vr_arrays_find(&names, &arrays, &local) != 0)
        return -1;
    for (size_t i = 0; i < integrands->count; i++)
        finding->candidates[i] =
            (struct candidate){.integrand = i, .array_size = arrays.sizes[arrays.array_of[i]]};
    qsort(finding->candidates, integrands->count, sizeof *finding->candidates, by_array_size);
    return 0;
}

/* A coordinate itself, and NAME beside unc_NAME. */
static int match_names(const struct finding *finding)
{
    VR_LOCAL(local, finding->scope);
    const struct vr_draws *draws = finding->draws;
    size_t *integrand_at = VR_NEW(&local, size_t, draws->table->width); /* counting from 1 */

    if (integrand_at == NULL)
        return -1;
    for (size_t i = 0; i < draws->integrands.count; i++)
        integrand_at[draws->integrands.items[i].column] = i + 1;
    for (size_t j = 0; j < draws->roles.state.count; j++) {
        const char *name = vr_state_name(draws, j);
        size_t columns[] = {draws->roles.state.at[j],
                            vr_starts_with(name, "unc_")
                                ? vr_table_find(draws->table, name + strlen("unc_"))
                                : VR_NONE};

        for (size_t k = 0; k < VR_LENGTH(columns); k++)
            if (columns[k] != VR_NONE && integrand_at[columns[k]] > 0)
                finding->matched[j] = finding->is_parameter[integrand_at[columns[k]] - 1] = true;
    }
    return 0;
}

/* Whether `values` only rise or only fall along `order`, which sorts x. Rounding may make ties. */
static bool is_monotone(const double *values, const double *x, const size_t *order, size_t rows)
{
    size_t rises = 0, falls = 0;

    for (size_t r = 1; r < rows && (rises == 0 || falls == 0); r++) {
        size_t here = order[r], before = order[r - 1];

        rises += x[here] > x[before] && values[here] > values[before];
        falls += x[here] > x[before] && values[here] < values[before];
    }
    return (rises == 0 || falls == 0) && rises + falls >= LEAST_STEPS;
}

/* A change of scale keeps or reverses the order of a coordinate's draws. */
static int match_orders(const struct finding *finding)
{
    VR_LOCAL(local, finding->scope);
    const struct vr_draws *draws = finding->draws;
    const struct vr_columns *state = &draws->roles.state;
    size_t rows = vr_min(SAMPLE, draws->table->rows), left = 0;
    struct vr_block x = {
        .values = VR_NEW(&local, double, (rows * state->count)), .rows = rows, .stride = rows};
    size_t *orders = VR_NEW(&local, size_t, rows * state->count);
    double values[SAMPLE];

    if (vr_check_memory(&local) != 0 ||
        vr_table_read_block(draws->table, state->at, state->count, 0, &x, &local) != 0)
        return -1;
    for (size_t j = 0; j < state->count; j++) {
        gsl_sort_index(orders + j * rows, x.values + j * rows, 1, rows);
        left += !finding->matched[j];
    }
    for (size_t k = 0; left > 0 && k < draws->integrands.count; k++) {
        size_t i = finding->candidates[k].integrand, column = draws->integrands.items[i].column;

        if (vr_table_read(draws->table, column, 0, rows, values, &local) != 0)
            return -1;
        for (size_t j = 0; j < state->count && !finding->is_parameter[i]; j++)
            if (!finding->matched[j] &&
                is_monotone(values, x.values + j * rows, orders + j * rows, rows)) {
                finding->matched[j] = finding->is_parameter[i] = true;
                left--;
            }
    }
    return 0;
}

/* Transformed parameters. Arrays of one size come in together or not at all. */
static void add_small_arrays(const struct finding *finding, size_t room)
{
    const struct candidate *candidates = finding->candidates;
    size_t q = finding->draws->integrands.count;

    for (size_t first = 0, end, others = 0; first < q; first = end) {
        for (end = first; end < q && candidates[end].array_size == candidates[first].array_size;
             end++)
            others += !finding->is_parameter[candidates[end].integrand];
        if (others > room)
            return;
        for (size_t k = first; k < end; k++)
            finding->is_parameter[candidates[k].integrand] = true;
    }
}

bool *vr_find_parameters(const struct vr_draws *draws, struct vr_scope *scope)
{
    size_t q = draws->integrands.count, dim = draws->roles.state.count, room = 2 * dim + SPARE;
    struct finding finding = {.draws = draws,
                              .is_parameter = VR_NEW(scope, bool, q),
                              .matched = VR_NEW(scope, bool, dim),
                              .candidates = VR_NEW(scope, struct candidate, q),
                              .scope = scope};

    if (vr_check_memory(scope) != 0 || list_candidates(&finding) != 0 ||
        (q > room && (match_names(&finding) != 0 || match_orders(&finding) != 0)))
        return NULL;
    add_small_arrays(&finding, room);
    return finding.is_parameter;
}

int vr_record_derived(const struct vr_draws *draws, struct vr_meta *meta)
{
    VR_LOCAL(local, meta->scope);
    const bool *is_parameter = vr_find_parameters(draws, &local);
    struct vr_text list = {.scope = &local};
    struct vr_spans derived = {0};

    if (is_parameter == NULL)
        return -1;
    for (size_t i = 0; i < draws->integrands.count; i++)
        if (!is_parameter[i] &&
            vr_spans_add(&derived, (struct vr_span){.first = i, .count = 1}, &local) != 0)
            return -1;
    vr_spans_format(&derived, &list);
    if (derived.count > 0)
        vr_meta_set(meta, "derived", vr_text_string(&list));
    return vr_check_memory(&local);
}
