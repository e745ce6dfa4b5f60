/* The report for a terminal. */
#include <string.h>

#include "report/format/format.h"
#include "report/text/columns.h"
#include "report/text/phrases.h"
#include "report/text/sentence.h"

enum { GAP = 2, SHORT_NAME = 12, MOST_METHODS = 8 };

static size_t column_width(const struct vr_text_column *column)
{
    size_t width = 0;

    for (size_t i = 0; i < column->cells.count; i++)
        width = vr_max(width, vr_characters(column->cells.items[i]));
    return width;
}

/* Leave out columns, by zeroing their widths, until the rest would fit beside short names. */
static void fit_screen(const struct vr_text_columns *table, size_t *widths)
{
    for (int expendable = 2; expendable > 0; expendable--) {
        size_t total = expendable == 1 ? vr_min(widths[0], SHORT_NAME) : widths[0];

        for (size_t j = 1; j < table->width; j++)
            total += widths[j] > 0 ? GAP + widths[j] : 0;
        for (size_t j = 1; j < table->width && total > VR_SCREEN; j++)
            if (table->columns[j].expendable == expendable)
                widths[j] = 0;
    }
}

/* Returns whether there was room for the interval. */
static bool write_columns(const struct vr_text_columns *table, struct vr_text *text)
{
    size_t *widths = VR_NEW(text->scope, size_t, table->width);
    bool with_interval = false;

    if (widths == NULL)
        return false;
    for (size_t j = 0; j < table->width; j++)
        widths[j] = column_width(&table->columns[j]);
    fit_screen(table, widths);
    for (size_t j = 0; j < table->width; j++)
        with_interval |= table->columns[j].expendable == 1 && widths[j] > 0;
    for (size_t i = 0; i < table->columns[0].cells.count; i++) {
        const char *name = table->columns[0].cells.items[i];

        vr_text_printf(text, "%s%*s", name, (int)(widths[0] - vr_characters(name)), "");
        for (size_t j = 1; j < table->width; j++)
            if (widths[j] > 0)
                vr_text_printf(text, "%*s", (int)(GAP + widths[j]),
                               table->columns[j].cells.items[i]);
        vr_text_put(text, "\n");
    }
    return with_interval;
}

static void write_table(const struct vr_report *report, struct vr_text *text)
{
    size_t count = 0;
    const struct vr_text_columns *tables = vr_report_text_columns(report, &count, text->scope);
    struct vr_strings methods = vr_phrase_methods(report, text->scope);
    bool with_interval = false;

    for (size_t i = 0, written = 0; i < count; i++) {
        if (tables[i].width == 0)
            continue;
        vr_text_put(text, written++ > 0 ? "\n" : "");
        with_interval |= write_columns(&tables[i], text);
    }

    const char *key = vr_phrase_key(report, with_interval, text->scope);
    if (key != NULL || methods.count + report->notes.count + report->warnings.count > 0)
        vr_text_put(text, "\n");
    if (key != NULL)
        vr_write_sentence(text, "Key:", key);
    for (size_t i = 0; i < vr_min(methods.count, MOST_METHODS); i++)
        vr_write_sentence(text, "Method:", methods.items[i]);
    if (methods.count > MOST_METHODS)
        vr_write_sentence(text, "Method:", "others for the rest, which -F json names");
    for (size_t i = 0; i < report->notes.count; i++)
        vr_write_sentence(text, "Note:", report->notes.items[i]);
    for (size_t i = 0; i < report->warnings.count; i++)
        vr_write_sentence(text, "Warning:", report->warnings.items[i]);
    if (report->gain != NULL)
        vr_write_sentence(text, "Gain:", report->gain);
}

const struct vr_report_format vr_format_table = {
    .name = "table",
    .write = write_table,
    .shows_remarks = true,
};
