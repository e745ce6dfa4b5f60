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

struct vr_report *vr_summarise(const struct vr_table *table, struct vr_fit_request request,
                               struct vr_report_options options, struct vr_scope *scope)
{
    const struct vr_context *context = scope->context;

    options.posterior = true;
    if (is_adjusted(table))
        return vr_report_make(table, &options, scope);
    request.integrands = options.integrands;
    request.quantiles =
        options.posterior_quantiles != NULL ? options.posterior_quantiles : VR_USUAL_QUANTILES;

    const struct vr_table *adjusted = vr_fit_and_apply(table, &request, scope);
    if (adjusted != NULL) {
        options.integrands.count = 0;
        return vr_report_make(adjusted, &options, scope);
    }
    if (context->fault == VR_MISUSE || context->exhausted)
        return NULL;
    /* A fault of the draws themselves, or of -f, stops the plain report as well. */
    vr_table_add_meta(
        table, "warning",
        vr_format(scope, "the figures are plain, as the fit failed: %s", context->message));
    return vr_report_make(table, &options, scope);
}
