#include "report/text/json.h"
#include "report/format/format.h"
#include "report/format/records.h"

/* With `fields` not NULL, only those numbers, and no method. */
static void put_records(struct vr_text *text, const char *key, const struct vr_records *records,
                        const char *const *fields)
{
    const double *value = records->values;

    vr_text_printf(text, "  \"%s\": [", key);
    for (size_t i = 0; i < records->names.count; i++) {
        vr_text_printf(text, "%s\n    {\"name\": ", i > 0 ? "," : "");
        vr_json_string(text, records->names.items[i]);
        if (i < records->statistics.count)
            vr_text_printf(text, ", \"statistic\": \"%s\"", records->statistics.items[i]);
        for (size_t j = 0; j < records->fields.count; j++, value++) {
            if (fields != NULL && !vr_among(records->fields.items[j], fields))
                continue;
            vr_text_printf(text, ", \"%s\": ", records->fields.items[j]);
            vr_json_number(text, *value);
        }
        if (fields == NULL && i < records->methods.count) {
            vr_text_put(text, ", \"method\": ");
            vr_json_string(text, records->methods.items[i]);
        }
        vr_text_put(text, "}");
    }
    vr_text_put(text, "\n  ],\n");
}

static void write_json(const struct vr_report *report, struct vr_text *text)
{
    struct vr_records records = vr_report_records(report, text->scope);

    vr_text_printf(text, "{\n  \"draws\": %zu,\n  \"chains\": %zu,\n  \"level\": ", report->draws,
                   report->chains);
    vr_json_number(text, report->options.level);
    vr_text_put(text, ",\n");
    put_records(text, "estimates", &records, NULL);
    if (report->options.posterior) {
        records = vr_records_of_means(report, text->scope);
        put_records(text, "diagnostics", &records,
                    (const char *const[]){"ess_bulk", "ess_tail", "rhat", "chain", NULL});
    }
    vr_json_strings(text, "warnings", &report->warnings);
    vr_json_strings(text, "notes", &report->notes);
    vr_text_put(text, "  \"gain\": ");
    vr_json_string(text, report->gain);
    vr_text_put(text, "\n}\n");
}

const struct vr_report_format vr_format_json = {.name = "json", .write = write_json};
