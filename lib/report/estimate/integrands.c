#include "report/estimate/integrands.h"

#include <math.h>

#include "fit/coefficients/spans.h"
#include "fit/select/parameters.h"
#include "io/stream/stream.h"

static int find_plain(const struct vr_strings *lists, struct vr_integrands *integrands,
                      struct vr_scope *scope)
{
    struct vr_picks picks;
    size_t lp = integrands->roles.lp;

    if (vr_select(integrands->table, &integrands->roles, lists, &picks, scope) != 0)
        return -1;
    integrands->items = VR_NEW(scope, struct vr_integrand, picks.count + 1);
    if (integrands->items == NULL)
        return -1;
    for (size_t i = 0; i < picks.count; i++)
        integrands->items[integrands->count++] =
            (struct vr_integrand){.name = picks.items[i].name,
                                  .plain = picks.items[i].column,
                                  .adjusted = picks.items[i].column};
    if (lists->count == 0 && lp != VR_NONE)
        integrands->items[integrands->count++] =
            (struct vr_integrand){.name = "lp__", .plain = lp, .adjusted = lp};
    if (integrands->count == 0)
        return vr_fail(scope, "%s: every column is bookkeeping; name those to report with -f",
                       vr_table_source(integrands->table));
    return 0;
}

static int read_outcomes(struct vr_integrands *integrands, size_t *count, struct vr_scope *scope)
{
    const struct vr_table *table = integrands->table;

    integrands->outcomes = VR_NEW(scope, const struct vr_outcome *, table->chain_count);
    integrands->fitted_rows = VR_NEW(scope, double, table->chain_count);
    for (size_t c = 0; vr_check_memory(scope) == 0 && c < table->chain_count; c++) {
        const struct vr_origin *origin = table->chains[c].origin;
        size_t found = *count;

        if (c > 0 && origin == table->chains[c - 1].origin)
            integrands->outcomes[c] = integrands->outcomes[c - 1];
        else
            integrands->outcomes[c] = vr_outcomes_read(&origin->meta, &found, scope);
        if (integrands->outcomes[c] == NULL ||
            vr_meta_positive(&origin->meta, "fitted-rows", &integrands->fitted_rows[c], scope) != 0)
            return vr_fail(scope, "%s: %s", origin->name, scope->context->message);
        *count = c == 0 ? found : *count;
        for (size_t i = 0; i < *count; i++)
            if (found != *count ||
                !vr_equal(integrands->outcomes[c][i].name, integrands->outcomes[0][i].name))
                return vr_fail(scope,
                               "%s: its integrands are not those of %s, in their order; fit both "
                               "with the same -f",
                               origin->name, vr_table_source(table));
    }
    return vr_check_memory(scope);
}

static int find_adjusted(const struct vr_strings *lists, struct vr_integrands *integrands,
                         struct vr_scope *scope)
{
    const struct vr_table *table = integrands->table;
    struct vr_columns chosen = {0};
    bool *wanted = VR_NEW(scope, bool, table->width);
    size_t count = 0;

    if (wanted == NULL || read_outcomes(integrands, &count, scope) != 0)
        return -1;
    for (size_t i = 0; i < lists->count; i++)
        if (vr_columns_named(table, lists->items[i], &chosen, scope) != 0)
            return vr_blame(scope,
                            "a formula cannot be adjusted after the fit, so give it to vr-fit -f");
    for (size_t i = 0; i < chosen.count; i++)
        wanted[chosen.at[i]] = true;

    struct vr_names names = {.list.scope = scope};
    for (size_t i = 0; i < count; i++)
        if (vr_names_find(&names, integrands->outcomes[0][i].name) == VR_NONE)
            vr_names_add(&names, integrands->outcomes[0][i].name);

    integrands->outcome_count = count;
    integrands->items = VR_NEW(scope, struct vr_integrand, count);
    for (size_t i = 0; integrands->items != NULL && i < count; i++) {
        const char *name = integrands->outcomes[0][i].name;
        struct vr_integrand integrand = {
            .name = name,
            .adjusted = vr_table_require(table, name, scope),
            .plain = vr_table_require(table, vr_plain_column(&names, name, scope), scope),
            .outcome = i,
        };

        if (integrand.adjusted == VR_NONE || integrand.plain == VR_NONE)
            return vr_blame(scope, vr_table_source(table));
        if (lists->count == 0 || wanted[integrand.adjusted])
            integrands->items[integrands->count++] = integrand;
    }
    if (integrands->items != NULL && integrands->count == 0)
        return vr_fail(scope, "%s: -f names none of its integrands", vr_table_source(table));
    return vr_check_memory(scope);
}

/* Adjusted columns without the fit's errors would get intervals that are far too narrow. */
static bool lost_its_lines(const struct vr_table *table, const struct vr_roles *roles,
                           struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t pairs = 0, statistics = 0;

    for (size_t i = 0; i < roles->variables.count; i++) {
        const char *name = vr_table_name(table, roles->variables.at[i]);

        pairs += vr_table_find(table, vr_format(&local, VR_PLAIN_PREFIX "%s", name)) != VR_NONE;
        statistics += (vr_starts_with(name, "sd(") || *name == 'q') && vr_ends_with(name, ")");
    }
    return pairs > 0 && 2 * pairs + statistics >= roles->variables.count;
}

int vr_integrands_find(const struct vr_table *table, const struct vr_strings *lists,
                       struct vr_integrands *integrands, struct vr_scope *scope)
{
    *integrands = (struct vr_integrands){.table = vr_table_copy(table, scope)};
    if (integrands->table == NULL || vr_roles_find(table, &integrands->roles, scope) != 0)
        return -1;
    for (size_t c = 0; c < table->chain_count; c++)
        if (vr_meta_is(&table->chains[c].origin->meta, "vr", VR_ADJUSTED))
            return find_adjusted(lists, integrands, scope);
    if (lost_its_lines(table, &integrands->roles, scope))
        vr_meta_add(&integrands->roles.meta, "warning",
                    "this looks like an adjusted stream without its # lines, which hold part of "
                    "the error, so the intervals may be too narrow");
    if (table->chains[0].origin->fit.count > 0)
        vr_meta_add(
            &integrands->roles.meta, "note",
            "the stream holds coefficients that were not applied; put vr-cv before vr-report");
    return find_plain(lists, integrands, scope);
}

int vr_integrands_as_draws(const struct vr_integrands *integrands, struct vr_draws *draws,
                           struct vr_scope *scope)
{
    struct vr_pick *picks = VR_NEW(scope, struct vr_pick, integrands->count);

    *draws = (struct vr_draws){.table = integrands->table,
                               .roles = integrands->roles,
                               .integrands = {.items = picks, .count = integrands->count}};
    for (size_t i = 0; picks != NULL && i < integrands->count; i++)
        picks[i] = (struct vr_pick){.name = integrands->items[i].name,
                                    .column = integrands->items[i].plain};
    return vr_check_memory(scope);
}

/* An adjusted stream has no state to tell them by, so vr-cv lists the others. */
bool *vr_integrands_parameters(const struct vr_integrands *integrands, struct vr_scope *scope)
{
    const struct vr_origin *origin = integrands->table->chains[0].origin;
    const char *list = vr_meta_get(&origin->meta, "derived");
    struct vr_spans spans = {0};
    struct vr_draws draws;

    if (integrands->outcomes == NULL)
        return vr_integrands_as_draws(integrands, &draws, scope) != 0
                   ? NULL
                   : vr_find_parameters(&draws, scope);
    if (list != NULL && vr_spans_parse(&spans, list, integrands->outcome_count, scope) != 0) {
        vr_fail(scope, "%s: the line '# derived: %.80s' is damaged; run vr-cv again", origin->name,
                list);
        return NULL;
    }

    bool *derived = VR_NEW(scope, bool, integrands->outcome_count);
    bool *is_parameter = VR_NEW(scope, bool, integrands->count);
    if (vr_check_memory(scope) != 0)
        return NULL;
    for (size_t s = 0; s < spans.count; s++)
        for (size_t i = 0; i < spans.items[s].count; i++)
            derived[spans.items[s].first + i] = true;
    for (size_t i = 0; i < integrands->count; i++)
        is_parameter[i] = !derived[integrands->items[i].outcome];
    return is_parameter;
}

static const struct vr_outcome **index_statistics(const struct vr_integrands *integrands,
                                                  const struct vr_meta *meta,
                                                  struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t count = 0;
    const struct vr_outcome *outcomes = vr_statistics_read(meta, &count, scope);
    const struct vr_outcome **by_column =
        VR_NEW(scope, const struct vr_outcome *, integrands->table->width);

    if (outcomes == NULL || by_column == NULL)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        const char *name = vr_statistic_column(outcomes[i].formula, outcomes[i].name, &local);
        size_t column = vr_table_require(integrands->table, name, scope);

        if (column == VR_NONE)
            return NULL;
        by_column[column] = &outcomes[i];
    }
    return by_column;
}

int vr_integrands_read_statistics(struct vr_integrands *integrands, struct vr_scope *scope)
{
    const struct vr_table *table = integrands->table;

    if (integrands->outcomes == NULL)
        return 0;
    integrands->statistics = VR_NEW(scope, const struct vr_outcome **, table->chain_count);
    for (size_t c = 0; integrands->statistics != NULL && c < table->chain_count; c++) {
        const struct vr_origin *origin = table->chains[c].origin;

        integrands->statistics[c] = c > 0 && origin == table->chains[c - 1].origin
                                        ? integrands->statistics[c - 1]
                                        : index_statistics(integrands, &origin->meta, scope);
        if (integrands->statistics[c] == NULL)
            return vr_blame(scope, origin->name);
    }
    return vr_check_memory(scope);
}

size_t vr_statistic_find(const struct vr_integrands *integrands,
                         const struct vr_integrand *integrand, const char *statistic)
{
    VR_LOCAL(local, integrands->table->scope);

    return vr_table_find(integrands->table,
                         vr_statistic_column(statistic, integrand->name, &local));
}

static const struct vr_outcome *outcome_of_mean(const struct vr_integrands *integrands,
                                                size_t chain, size_t place)
{
    return &integrands->outcomes[chain][place];
}

static const struct vr_outcome *outcome_of_statistic(const struct vr_integrands *integrands,
                                                     size_t chain, size_t column)
{
    return column != VR_NONE ? integrands->statistics[chain][column] : NULL;
}

/*
 * An allowance is for all the rows that its fit had, and each chain has a share of those. What one
 * of the chains has no outcome for is left plain.
 */
static void describe(const struct vr_integrands *integrands,
                     const struct vr_outcome *(*outcome_of)(const struct vr_integrands *, size_t,
                                                            size_t),
                     size_t place, struct vr_estimate *estimate)
{
    size_t first = estimate->chain > 0 ? estimate->chain - 1 : 0,
           end = estimate->chain > 0 ? estimate->chain : integrands->table->chain_count;
    struct vr_allowance_pool pool = {0};

    for (size_t c = first; integrands->outcomes != NULL && c < end; c++) {
        const struct vr_outcome *outcome = outcome_of(integrands, c, place);
        double rows = (double)integrands->table->chains[c].rows;
        double share = rows / fmax(integrands->fitted_rows[c], rows);

        if (outcome == NULL) {
            estimate->method = estimate->fitted = VR_NO_METHOD;
            return;
        }
        vr_allowance_add(&pool, vr_allowance_of_part(outcome->allowance, share), rows);
        estimate->fitted = c == first || vr_equal(estimate->fitted, outcome->method)
                               ? outcome->method
                               : "differs between chains";
    }
    estimate->method = estimate->fitted;
    estimate->allowance = vr_allowance_pooled(&pool);
}

void vr_integrand_describe(const struct vr_integrands *integrands,
                           const struct vr_integrand *integrand, struct vr_estimate *estimate)
{
    describe(integrands, outcome_of_mean, integrand->outcome, estimate);
}

void vr_statistic_describe(const struct vr_integrands *integrands,
                           const struct vr_integrand *integrand, struct vr_estimate *statistic)
{
    describe(integrands, outcome_of_statistic,
             vr_statistic_find(integrands, integrand, statistic->name), statistic);
}
