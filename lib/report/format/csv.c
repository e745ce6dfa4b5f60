#include <math.h>

#include "base/number.h"
#include "io/text/cells.h"
#include "report/format/format.h"
#include "report/format/records.h"
#include "report/text/spreadsheet.h"

static void write_csv(const struct vr_report *report, struct vr_text *text)
{
    struct vr_records records = vr_report_records(report, text->scope);
    const double *value = records.values;

    vr_text_printf(text, "name,%s%s\n", report->options.posterior ? "statistic," : "",
                   vr_strings_join(&records.fields, ",", text->scope));
    for (size_t i = 0; i < records.names.count; i++) {
        vr_text_cell(text, vr_spreadsheet_text(records.names.items[i], text->scope));
        if (report->options.posterior)
            vr_text_printf(text, ",%s", records.statistics.items[i]);
        for (size_t j = 0; j < records.fields.count; j++, value++) {
            vr_text_put(text, isnan(*value) ? ",NA" : ",");
            if (!isnan(*value))
                vr_text_number(text, *value);
        }
        vr_text_put(text, "\n");
    }
}

const struct vr_report_format vr_format_csv = {.name = "csv", .write = write_csv};
