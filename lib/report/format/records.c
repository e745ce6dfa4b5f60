#include "report/format/records.h"

static void add_values(struct vr_records *records, size_t *count, const double *values, size_t more)
{
    if (VR_RESERVE(records->names.scope, records->values, *count + more) != 0)
        return;
    for (size_t i = 0; i < more; i++)
        records->values[(*count)++] = values[i];
}

static void list_spreads(const struct vr_report *report, struct vr_records *records)
{
    vr_strings_split(&records->fields, "replicates mean variance se plain_mean plain_variance vrf",
                     " ");
    for (size_t i = 0, count = 0; i < report->spread_count; i++) {
        const struct vr_spread *s = &report->spreads[i];
        const double values[] = {s->replicates, s->mean,           s->variance, s->se,
                                 s->plain_mean, s->plain_variance, s->vrf};

        vr_strings_add(&records->names, s->name);
        add_values(records, &count, values, VR_LENGTH(values));
    }
}

static void list_estimates(const struct vr_report *report, struct vr_records *records)
{
    const struct vr_report_options *options = &report->options;
    struct vr_strings *fields = &records->fields;

    vr_strings_split(fields, "estimate se lower upper plain plain_se vrf sd ess_bulk ess_tail rhat",
                     " ");
    if (options->per_chain)
        vr_strings_add(fields, "chain");
    for (size_t i = 0; i < options->quantiles.count; i++)
        vr_strings_add(fields,
                       vr_format(fields->scope, "q%.12g", 100 * options->quantiles.values[i]));
    for (size_t i = 0; i < options->cdf.count; i++)
        vr_strings_add(fields, vr_format(fields->scope, "cdf_%.12g", options->cdf.values[i]));

    for (size_t i = 0, count = 0; i < report->count; i++) {
        const struct vr_estimate *e = &report->estimates[i];
        const double values[] = {
            e->estimate,    e->se,           e->lower, e->upper,           e->plain,
            e->plain_se,    e->vrf,          e->sd,    e->mixing.ess_bulk, e->mixing.ess_tail,
            e->mixing.rhat, (double)e->chain};

        vr_strings_add(&records->names, e->name);
        vr_strings_add(&records->methods, e->method);
        add_values(records, &count, values, VR_LENGTH(values) - !options->per_chain);
        add_values(records, &count, e->extras, options->quantiles.count + options->cdf.count);
    }
}

static void list_statistics(const struct vr_report *report, struct vr_records *records)
{
    vr_strings_split(&records->fields, "estimate se lower upper plain plain_se vrf", " ");
    if (report->options.per_chain)
        vr_strings_add(&records->fields, "chain");
    for (size_t i = 0, count = 0; i < report->count; i++) {
        const struct vr_estimate *mean = &report->estimates[i];

        for (size_t k = 0; k < 2 + report->probabilities.count; k++) {
            const struct vr_estimate *e = k == 0 ? mean : &mean->statistics[k - 1];
            const double values[] = {e->estimate, e->se,       e->lower, e->upper,
                                     e->plain,    e->plain_se, e->vrf,   (double)e->chain};

            vr_strings_add(&records->names, mean->name);
            vr_strings_add(&records->statistics, k == 0 ? "mean" : e->name);
            vr_strings_add(&records->methods, e->method);
            add_values(records, &count, values, records->fields.count);
        }
    }
}

static struct vr_records listed_by(void (*list)(const struct vr_report *, struct vr_records *),
                                   const struct vr_report *report, struct vr_scope *scope)
{
    const struct vr_strings none = {.scope = scope};
    struct vr_records records = {
        .fields = none, .names = none, .statistics = none, .methods = none};

    list(report, &records);
    if (vr_check_memory(scope) != 0)
        records.names.count = 0;
    return records;
}

struct vr_records vr_records_of_means(const struct vr_report *report, struct vr_scope *scope)
{
    return listed_by(report->spreads != NULL ? list_spreads : list_estimates, report, scope);
}

struct vr_records vr_report_records(const struct vr_report *report, struct vr_scope *scope)
{
    return report->options.posterior ? listed_by(list_statistics, report, scope)
                                     : vr_records_of_means(report, scope);
}

double vr_record_value(const struct vr_records *records, size_t row, const char *field)
{
    for (size_t j = 0; row < records->names.count && j < records->fields.count; j++)
        if (vr_equal(records->fields.items[j], field))
            return records->values[row * records->fields.count + j];
    return NAN;
}
