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
