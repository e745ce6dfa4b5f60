#include "report/estimate/integrands.h"

#include <math.h>

#include "chain/select.h"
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

    integrands->items = VR_NEW(scope, struct vr_integrand, count);
    for (size_t i = 0; integrands->items != NULL && i < count; i++) {
        const char *name = integrands->outcomes[0][i].name;
        struct vr_integrand integrand = {
            .name = name,
            .adjusted = vr_table_require(table, name, scope),
            .plain = vr_table_require(table, vr_format(scope, VR_PLAIN_PREFIX "%s", name), scope),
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
    size_t pairs = 0;

    for (size_t i = 0; i < roles->variables.count; i++) {
        const char *name = vr_table_name(table, roles->variables.at[i]);

        pairs += vr_table_find(table, vr_format(&local, VR_PLAIN_PREFIX "%s", name)) != VR_NONE;
    }
    return pairs > 0 && 2 * pairs == roles->variables.count;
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

/* An allowance is for all the rows that its fit had, and each chain has a share of those. */
void vr_integrand_describe(const struct vr_integrands *integrands,
                           const struct vr_integrand *integrand, size_t first, size_t count,
                           struct vr_estimate *estimate)
{
    struct vr_allowance_pool pool = {0};

    for (size_t c = first; integrands->outcomes != NULL && c < first + count; c++) {
        const struct vr_outcome *outcome = &integrands->outcomes[c][integrand->outcome];
        double rows = (double)integrands->table->chains[c].rows;
        double share = rows / fmax(integrands->fitted_rows[c], rows);

        vr_allowance_add(&pool, vr_allowance_of_part(outcome->allowance, share), rows);
        estimate->fitted = c == first || vr_equal(estimate->fitted, outcome->method)
                               ? outcome->method
                               : "differs between chains";
    }
    estimate->method = estimate->fitted;
    estimate->allowance = vr_allowance_pooled(&pool);
}
