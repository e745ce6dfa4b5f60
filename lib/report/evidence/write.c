#include "report/evidence/write.h"

#include "base/nearest.h"
#include "base/number.h"
#include "report/text/json.h"
#include "report/text/rounding.h"
#include "report/text/sentence.h"

enum { NUMBERS = 4 };

static const char *const FIELDS[NUMBERS] = {"log_evidence", "se", "lower", "upper"};

static double number(const struct vr_log_evidence *evidence, size_t field)
{
    return (double[NUMBERS]){evidence->estimate, evidence->se, evidence->lower,
                             evidence->upper}[field];
}

static void write_table(const struct vr_log_evidence *evidence, struct vr_text *text)
{
    struct vr_scope *scope = text->scope;
    struct vr_text values = {.scope = scope};
    const char *headings[NUMBERS] = {"log evidence", "se",
                                     vr_format(scope, "%.6g%%", 50 * (1 - evidence->level)),
                                     vr_format(scope, "%.6g%%", 50 * (1 + evidence->level))};

    for (size_t i = 0; i < NUMBERS; i++) {
        const char *value = vr_round_to_error(number(evidence, i), evidence->se, scope);
        int width = (int)vr_max(strlen(value), strlen(headings[i])) + (i > 0 ? 2 : 0);

        vr_text_printf(text, "%*s", width, headings[i]);
        vr_text_printf(&values, "%*s", width, value);
    }
    vr_text_printf(text, "\n%s\n\n", vr_text_string(&values));
    vr_write_sentence(text, "Method:", evidence->account);
    for (size_t i = 0; i < evidence->notes.count; i++)
        vr_write_sentence(text, "Note:", evidence->notes.items[i]);
    for (size_t i = 0; i < evidence->warnings.count; i++)
        vr_write_sentence(text, "Warning:", evidence->warnings.items[i]);
}

static void write_csv(const struct vr_log_evidence *evidence, struct vr_text *text)
{
    for (size_t i = 0; i < NUMBERS; i++)
        vr_text_printf(text, "%s,", FIELDS[i]);
    vr_text_put(text, "method\n");
    for (size_t i = 0; i < NUMBERS; i++) {
        vr_text_number(text, number(evidence, i));
        vr_text_put(text, ",");
    }
    vr_text_printf(text, "%s\n", evidence->method);
}

static void write_json(const struct vr_log_evidence *evidence, struct vr_text *text)
{
    vr_text_put(text, "{\n");
    for (size_t i = 0; i <= NUMBERS; i++) {
        vr_text_printf(text, "  \"%s\": ", i < NUMBERS ? FIELDS[i] : "level");
        vr_json_number(text, i < NUMBERS ? number(evidence, i) : evidence->level);
        vr_text_put(text, ",\n");
    }
    vr_text_printf(text, "  \"draws\": %zu,\n  \"chains\": %zu,\n  \"coordinates\": %zu,\n",
                   evidence->draws, evidence->chains, evidence->coordinates);
    vr_json_strings(text, "warnings", &evidence->warnings);
    vr_json_strings(text, "notes", &evidence->notes);
    vr_text_printf(text, "  \"method\": \"%s\"\n}\n", evidence->method);
}

static const struct vr_evidence_format *const formats[] = {
    &(const struct vr_evidence_format){
        .name = "table", .write = write_table, .shows_remarks = true},
    &(const struct vr_evidence_format){.name = "csv", .write = write_csv},
    &(const struct vr_evidence_format){.name = "json", .write = write_json},
};

struct vr_strings vr_evidence_format_names(struct vr_scope *scope)
{
    return vr_registry_names(formats, VR_LENGTH(formats), scope);
}

const struct vr_evidence_format *vr_evidence_format_find(const char *name, struct vr_scope *scope)
{
    return vr_registry_find(formats, VR_LENGTH(formats), "format", name, scope);
}

int vr_evidence_write(const struct vr_log_evidence *evidence,
                      const struct vr_evidence_format *format, struct vr_output *output,
                      struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_text text = {.scope = &local};

    for (size_t i = 0; !format->shows_remarks && i < evidence->notes.count; i++)
        vr_note(scope, "note: %s", evidence->notes.items[i]);
    for (size_t i = 0; !format->shows_remarks && i < evidence->warnings.count; i++)
        vr_note(scope, "warning: %s", evidence->warnings.items[i]);
    format->write(evidence, &text);
    return vr_output_flush(output, &text);
}
