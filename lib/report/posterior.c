#include "report/posterior.h"

#include "report/estimate/plot_data.h"

static bool includes(const struct vr_numbers *all, const struct vr_numbers *some)
{
    size_t found = 0;

    for (size_t i = 0; i < all->count && found < some->count; i++)
        found += all->values[i] == some->values[found];
    return found == some->count;
}

static int choose_probabilities(const struct vr_origin *origin, struct vr_report *report,
                                struct vr_scope *scope)
{
    const char *asked = report->options.posterior_quantiles;
    const char *line = report->adjusted ? vr_meta_get(&origin->meta, "quantiles") : NULL;
    struct vr_numbers fitted, *chosen = &report->probabilities;

    if (line != NULL && (fitted.values = vr_quantiles_parse(line, &fitted.count, scope)) == NULL)
        return vr_fail(scope, "%s: the line '# quantiles: %.80s' is damaged; run vr-fit again",
                       origin->name, line);
    chosen->values = vr_quantiles_parse(asked != NULL  ? asked
                                        : line != NULL ? line
                                                       : VR_USUAL_QUANTILES,
                                        &chosen->count, scope);
    if (chosen->values == NULL)
        return -1;
    if (report->adjusted && line == NULL)
        vr_meta_add(&report->meta, "note",
                    "the sds and quantiles are plain; vr-fit --quantiles sharpens them too");
    else if (line != NULL && !includes(&fitted, chosen))
        vr_meta_add(&report->meta, "note",
                    "the quantiles that vr-fit was given are %s, and any others are plain", line);
    return 0;
}

static int divide_rows(const struct vr_integrands *integrands, struct vr_report *report,
                       struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const bool *is_parameter = vr_integrands_parameters(integrands, &local);
    struct vr_strings names = {.scope = &local};

    for (size_t i = 0; i < integrands->count; i++)
        vr_strings_add(&names, integrands->items[i].name);
    if (is_parameter == NULL || vr_check_memory(scope) != 0)
        return -1;
    return vr_sections_divide(&names, is_parameter, vr_rows_per_integrand(report),
                              &report->sections, scope);
}

/* The first rows to be read get them. */
static int add_curves(struct vr_report *report, struct vr_scope *scope)
{
    size_t left = vr_min(report->count, VR_MOST_CURVES);
    struct vr_distribution_curve *curves = VR_NEW(scope, struct vr_distribution_curve, left);

    for (size_t s = 0; curves != NULL && s < report->sections.count; s++) {
        const struct vr_section *section = &report->sections.items[s];

        for (size_t i = 0; i < section->count && left > 0; i++)
            report->estimates[section->rows[i]].curve = &curves[--left];
    }
    return vr_check_memory(scope);
}

int vr_posterior_lay_out(struct vr_integrands *integrands, struct vr_report *report,
                         struct vr_scope *scope)
{
    struct vr_strings names = {.scope = scope};
    size_t rows_each = vr_rows_per_integrand(report);

    if (choose_probabilities(integrands->table->chains[0].origin, report, scope) != 0 ||
        vr_integrands_read_statistics(integrands, scope) != 0 ||
        divide_rows(integrands, report, scope) != 0)
        return -1;
    vr_strings_add(&names, VR_SD);
    for (size_t k = 0; k < report->probabilities.count; k++)
        vr_strings_add(&names, vr_quantile_name(report->probabilities.values[k], scope));

    struct vr_estimate *statistic =
        VR_NEW(scope, struct vr_estimate, (report->count * names.count));
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t i = 0; i < report->count; i++) {
        report->estimates[i].statistics = statistic;
        for (size_t k = 0; k < names.count; k++, statistic++) {
            *statistic = vr_estimate_blank(names.items[k]);
            statistic->chain = report->estimates[i].chain;
            vr_statistic_describe(integrands, &integrands->items[i / rows_each], statistic);
        }
    }
    return report->options.plots ? add_curves(report, scope) : 0;
}
