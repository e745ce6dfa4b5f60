#include "report/report.h"

#include <float.h>
#include <math.h>

#include "report/estimate/measure.h"
#include "report/estimate/plot_data.h"
#include "report/posterior.h"

static int lay_out_estimates(const struct vr_integrands *integrands, struct vr_report *report,
                             struct vr_scope *scope)
{
    bool apart = report->options.per_chain || report->options.replicates;
    size_t extras = report->options.quantiles.count + report->options.cdf.count;
    size_t groups = apart ? report->chains : 1;

    report->count = integrands->count * groups;
    report->estimates = VR_NEW(scope, struct vr_estimate, report->count);
    double *values = VR_NEW(scope, double, (report->count * extras));
    size_t plotted =
        report->options.plots && !report->options.replicates && !report->options.posterior
            ? vr_min(report->count, VR_MOST_PLOTTED)
            : 0;
    struct vr_plot_data *plots = VR_NEW(scope, struct vr_plot_data, plotted);
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t i = 0; i < report->count * extras; i++)
        values[i] = NAN;
    for (size_t i = 0; i < report->count; i++) {
        const struct vr_integrand *integrand = &integrands->items[i / groups];
        struct vr_estimate *estimate = &report->estimates[i];
        size_t group = i % groups;

        *estimate = vr_estimate_blank(integrand->name);
        estimate->chain = apart ? group + 1 : 0;
        estimate->extras = values + i * extras;
        estimate->plot_data = i < plotted ? &plots[i] : NULL;
        vr_integrand_describe(integrands, integrand, estimate);
    }
    return 0;
}

static int compare_replicates(struct vr_report *report, struct vr_scope *scope)
{
    size_t chains = report->chains;
    double *adjusted = VR_NEW(scope, double, chains), *plain = VR_NEW(scope, double, chains);

    report->spread_count = report->count / chains;
    report->spreads = VR_NEW(scope, struct vr_spread, report->spread_count);
    for (size_t i = 0; vr_check_memory(scope) == 0 && i < report->spread_count; i++) {
        struct vr_spread *spread = &report->spreads[i];

        for (size_t c = 0; c < chains; c++) {
            adjusted[c] = report->estimates[i * chains + c].estimate;
            plain[c] = report->estimates[i * chains + c].plain;
        }
        spread->name = report->estimates[i * chains].name;
        spread->replicates = (double)chains;
        spread->mean = vr_mean(adjusted, NULL, chains);
        spread->plain_mean = vr_mean(plain, NULL, chains);
        spread->plain_variance = vr_variance(plain, NULL, chains, spread->plain_mean);
        double rounding = pow(DBL_EPSILON, 2) * (pow(spread->mean, 2) + spread->plain_variance);
        spread->variance = vr_larger(vr_variance(adjusted, NULL, chains, spread->mean),
                                     spread->plain_variance > 0 ? rounding : 0);
        spread->se = sqrt(spread->variance / (double)chains);
        spread->vrf = spread->plain_variance > 0 ? spread->plain_variance / spread->variance : NAN;
    }
    return vr_check_memory(scope);
}

static bool chains_share_a_fit(const struct vr_table *table)
{
    for (size_t c = 1; c < table->chain_count; c++)
        if (vr_equal(vr_meta_get(&table->chains[c].origin->meta, "fit"),
                     vr_meta_get(&table->chains[c - 1].origin->meta, "fit")))
            return true;
    return false;
}

/* A short chain may be a run that died, or a file that was cut. */
static void note_lengths(const struct vr_table *table, struct vr_meta *meta)
{
    enum { MOST_LISTED = 8 };
    VR_LOCAL(local, meta->scope);
    struct vr_text list = {.scope = &local};
    size_t count = table->chain_count, shortest = 0, most = 0;

    for (size_t c = 0; c < count; c++) {
        shortest = table->chains[c].rows < table->chains[shortest].rows ? c : shortest;
        most = vr_max(most, table->chains[c].rows);
        if (count <= MOST_LISTED)
            vr_text_printf(&list, "%s%zu",
                           c == 0          ? ""
                           : c + 1 < count ? ", "
                                           : " and ",
                           table->chains[c].rows);
    }
    if (count > MOST_LISTED)
        vr_text_printf(&list, "from %zu (chain %zu) to %zu", table->chains[shortest].rows,
                       shortest + 1, most);
    if (table->chains[shortest].rows < most)
        vr_meta_add(meta, "note", "the chains differ in length: they have %s draws",
                    vr_text_string(&list));
}

struct vr_report *vr_report_make(const struct vr_table *table,
                                 const struct vr_report_options *options, struct vr_scope *scope)
{
    struct vr_report *report = VR_NEW(scope, struct vr_report, 1);
    struct vr_integrands integrands;

    if (options->replicates && table->chain_count < 2) {
        vr_fail(scope, "%s: --replicates needs several chains, and this is one; give more",
                vr_table_source(table));
        return NULL;
    }
    if (report == NULL || vr_integrands_find(table, &options->integrands, &integrands, scope) != 0)
        return NULL;
    *report = (struct vr_report){
        .options = *options,
        .adjusted = integrands.outcomes != NULL,
        .draws = table->rows,
        .chains = table->chain_count,
        .meta.scope = scope,
    };
    vr_meta_copy(&report->meta, &integrands.roles.meta, NULL);
    if (lay_out_estimates(&integrands, report, scope) != 0 ||
        (options->posterior && vr_posterior_lay_out(&integrands, report, scope) != 0) ||
        vr_measure_estimates(&integrands, report, scope) != 0 ||
        (options->replicates && compare_replicates(report, scope) != 0))
        return NULL;
    if (vr_rows_per_integrand(report) > 1 && chains_share_a_fit(table))
        vr_meta_add(&report->meta, "note",
                    "the chains shared one fit, so their estimates leave out its variation from "
                    "chain to chain; vr-fit --per-chain gives each its own");
    note_lengths(table, &report->meta);
    vr_report_remark(report, scope);
    return vr_check_memory(scope) != 0 ? NULL : report;
}

bool vr_report_is_controlled(const struct vr_report *report)
{
    for (const struct vr_estimate *e = report->estimates; e < report->estimates + report->count;
         e++) {
        if (vr_is_controlled(e))
            return true;
        for (size_t k = 0; e->statistics != NULL && k <= report->probabilities.count; k++)
            if (vr_is_controlled(&e->statistics[k]))
                return true;
    }
    return false;
}
