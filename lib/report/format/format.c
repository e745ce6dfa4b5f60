#include "report/format/format.h"

#include "base/nearest.h"

extern const struct vr_report_format vr_format_table, vr_format_csv, vr_format_json, vr_format_html;

static const struct vr_report_format *const formats[] = {
    &vr_format_table,
    &vr_format_csv,
    &vr_format_json,
    &vr_format_html,
};

struct vr_strings vr_report_format_names(struct vr_scope *scope)
{
    return vr_registry_names(formats, VR_LENGTH(formats), scope);
}

const struct vr_report_format *vr_report_format_find(const char *name, struct vr_scope *scope)
{
    return vr_registry_find(formats, VR_LENGTH(formats), "format", name, scope);
}

int vr_report_write(const struct vr_report *report, const struct vr_report_format *format,
                    struct vr_output *output, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_text text = {.scope = &local};

    for (size_t i = 0; !format->shows_remarks && i < report->notes.count; i++)
        vr_note(scope, "note: %s", report->notes.items[i]);
    for (size_t i = 0; !format->shows_remarks && i < report->warnings.count; i++)
        vr_note(scope, "warning: %s", report->warnings.items[i]);
    format->write(report, &text);
    return vr_output_flush(output, &text);
}
