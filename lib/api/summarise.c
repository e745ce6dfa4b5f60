#include "api/summarise.h"

#include "fit/apply.h"
#include "io/stream/adjusted.h"
#include "io/table/metadata.h"

static bool is_adjusted(const struct vr_table *table)
{
    for (size_t c = 0; c < table->chain_count; c++) {
        const struct vr_meta *meta = &table->chains[c].origin->meta;

        if (vr_meta_get(meta, "integrand") != NULL || vr_meta_is(meta, "weights", "integration"))
            return true;
    }
    return false;
}

struct vr_report *vr_summarise(const struct vr_table *table, struct vr_report_options options,
                               struct vr_scope *scope)
{
    const char *quantiles = options.posterior_quantiles;
    const struct vr_fit_request request = {
        .integrands = options.integrands,
        .quantiles = quantiles != NULL ? quantiles : VR_USUAL_QUANTILES,
        .settings.scope = scope,
    };

    options.posterior = true;
    if (is_adjusted(table))
        return vr_report_make(table, &options, scope);

    const struct vr_table *adjusted = vr_fit_and_apply(table, &request, scope);
    if (adjusted != NULL)
        options.integrands.count = 0;
    else if (scope->context->fault == VR_UNSUITED && !scope->context->exhausted)
        vr_table_add_meta(table, "warning",
                          vr_format(scope, "no controls were used: %s", scope->context->message));
    else
        return NULL;
    return vr_report_make(adjusted != NULL ? adjusted : table, &options, scope);
}
