#include <math.h>

#include "base/number.h"
#include "report/format/format.h"
#include "report/format/records.h"

static void put_string(struct vr_text *text, const char *string)
{
    VR_LOCAL(local, text->scope);

    if (string == NULL) {
        vr_text_put(text, "null");
        return;
    }
    vr_text_put(text, "\"");
    for (const char *at = vr_printable(&local, string); *at != '\0'; at++) {
        vr_text_put(text, *at == '"' || *at == '\\' ? "\\" : "");
        vr_text_add(text, at, 1);
    }
    vr_text_put(text, "\"");
}

static void put_number(struct vr_text *text, double value)
{
    if (isfinite(value))
        vr_text_number(text, value);
    else
        vr_text_put(text, "null");
}

static void put_strings(struct vr_text *text, const char *key, const struct vr_strings *strings)
{
    vr_text_printf(text, "  \"%s\": [", key);
    for (size_t i = 0; i < strings->count; i++) {
        vr_text_put(text, i > 0 ? ",\n    " : "\n    ");
        put_string(text, strings->items[i]);
    }
    vr_text_put(text, strings->count > 0 ? "\n  ],\n" : "],\n");
}

/* With `fields` not NULL, only those numbers, and no method. */
static void put_records(struct vr_text *text, const char *key, const struct vr_records *records,
                        const char *const *fields)
{
    const double *value = records->values;

    vr_text_printf(text, "  \"%s\": [", key);
    for (size_t i = 0; i < records->names.count; i++) {
        vr_text_printf(text, "%s\n    {\"name\": ", i > 0 ? "," : "");
        put_string(text, records->names.items[i]);
        if (i < records->statistics.count)
            vr_text_printf(text, ", \"statistic\": \"%s\"", records->statistics.items[i]);
        for (size_t j = 0; j < records->fields.count; j++, value++) {
            if (fields != NULL && !vr_among(records->fields.items[j], fields))
                continue;
            vr_text_printf(text, ", \"%s\": ", records->fields.items[j]);
            put_number(text, *value);
        }
        if (fields == NULL && i < records->methods.count) {
            vr_text_put(text, ", \"method\": ");
            put_string(text, records->methods.items[i]);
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
    put_number(text, report->options.level);
    vr_text_put(text, ",\n");
    put_records(text, "estimates", &records, NULL);
    if (report->options.posterior) {
        records = vr_records_of_means(report, text->scope);
        put_records(text, "diagnostics", &records,
                    (const char *const[]){"ess_bulk", "ess_tail", "rhat", "chain", NULL});
    }
    put_strings(text, "warnings", &report->warnings);
    put_strings(text, "notes", &report->notes);
    vr_text_put(text, "  \"gain\": ");
    put_string(text, report->gain);
    vr_text_put(text, "\n}\n");
}

const struct vr_report_format vr_format_json = {.name = "json", .write = write_json};
