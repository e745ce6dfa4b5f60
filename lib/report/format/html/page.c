/* The report as one page, which has no scripts and fetches nothing. */
#include "report/estimate/plot_data.h"
#include "report/format/format.h"
#include "report/format/html/distribution.h"
#include "report/format/html/figures.h"
#include "report/format/html/intervals.h"
#include "report/format/html/markup.h"
#include "report/format/html/style.h"
#include "report/text/columns.h"
#include "report/text/phrases.h"
#include "report/text/rounding.h"

static const char HEAD[] =
    "<!DOCTYPE html>\n"
    "<html lang=\"en\">\n"
    "<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<title>vr report</title>\n"
    "<link rel=\"icon\" href=\"data:,\">\n";

static size_t row_count(const struct vr_report *report)
{
    return report->spreads != NULL ? report->spread_count : report->count;
}

static bool has_figures(const struct vr_report *report, size_t row)
{
    if (report->options.posterior)
        return report->estimates[row].curve != NULL && report->estimates[row].curve->count > 0;
    if (report->spreads != NULL)
        return row < VR_MOST_PLOTTED && isfinite(report->spreads[row].mean);
    return report->estimates[row].plot_data != NULL && report->estimates[row].plot_data->bins > 0;
}

static void put_sentences(struct vr_text *text, const char *style, const char *label,
                          const char *const *sentences, size_t count)
{
    VR_LOCAL(local, text->scope);

    for (size_t i = 0; i < count; i++)
        vr_text_printf(text, "<p class=\"%s\"><b>%s:</b> %s.</p>\n", style, label,
                       vr_markup(sentences[i], &local));
}

static void put_table(const struct vr_report *report, const struct vr_text_columns *table,
                      struct vr_text *text)
{
    VR_LOCAL(local, text->scope);

    if (table->width == 0)
        return;

    bool scrolls = report->options.posterior && vr_is_long(report) &&
                   table->columns[0].cells.count > VR_LONGEST_SHORT_ARRAY;
    vr_text_printf(text, "<div class=\"sheet%s\" tabindex=\"0\"><table>\n<thead><tr>",
                   scrolls ? " long" : "");
    for (size_t j = 0; j < table->width; j++)
        vr_text_printf(text, "<th>%s</th>", vr_markup(table->columns[j].cells.items[0], &local));
    vr_text_put(text, "</tr></thead>\n");
    for (size_t row = 1; row < table->columns[0].cells.count; row++) {
        const char *name = vr_markup(table->columns[0].cells.items[row], &local);

        if (has_figures(report, table->rows[row - 1]))
            vr_text_printf(text, "<tr><td><a href=\"#row%zu\">%s</a></td>",
                           table->rows[row - 1] + 1, name);
        else
            vr_text_printf(text, "<tr><td>%s</td>", name);
        for (size_t j = 1; j < table->width; j++)
            vr_text_printf(text, "<td>%s</td>", table->columns[j].cells.items[row]);
        vr_text_put(text, "</tr>\n");
    }
    vr_text_put(text, "</table></div>\n");
}

static void put_key(const struct vr_report *report, struct vr_text *text)
{
    vr_text_put(text, "<p class=\"aside\">");
    if (report->adjusted)
        vr_text_put(text, "The plots set <b class=\"plain\">plain</b> against "
                          "<b class=\"adjusted\">adjusted</b>. ");
    if (report->spreads != NULL)
        vr_text_put(text, "A box holds the middle half of the chains' estimates.");
    else
        vr_text_printf(text,
                       "The band of a running mean is its %.6g%% interval. A trace shows the range "
                       "and the mean of each stretch of draws. Chains lie end to end.",
                       100 * report->options.level);
    if (row_count(report) > VR_MOST_PLOTTED)
        vr_text_printf(text, " Only the first %d rows are plotted; choose others with -f.",
                       VR_MOST_PLOTTED);
    vr_text_put(text, "</p>\n");
}

static void put_chain_section(const struct vr_report *report, const struct vr_estimate *estimate,
                              struct vr_text *text)
{
    VR_LOCAL(local, text->scope);
    const char *name = vr_row_markup(estimate, &local);

    vr_text_printf(text, "<h2>%s <small>%s ± %s%s%s</small></h2><div>\n", name,
                   vr_round_to_error(estimate->estimate, estimate->se, &local),
                   vr_round_rough(estimate->se, &local), report->adjusted ? ", method: " : "",
                   report->adjusted ? vr_markup(estimate->method, &local) : "");
    vr_draw_chain(estimate, report->options.level, name, text);
}

static void put_replicate_section(const struct vr_report *report, size_t row, struct vr_text *text)
{
    VR_LOCAL(local, text->scope);
    const struct vr_spread *spread = &report->spreads[row];
    const char *name = vr_markup(spread->name, &local);

    vr_text_printf(text, "<h2>%s <small>%s ± %s</small></h2><div>\n", name,
                   vr_round_to_error(spread->mean, spread->se, &local),
                   vr_round_rough(spread->se, &local));
    vr_draw_replicates(report->estimates + row * report->chains, report->chains, name, text);
}

static void put_figures(const struct vr_report *report, struct vr_text *text)
{
    for (size_t row = 0, drawn = 0; row < row_count(report); row++) {
        if (!has_figures(report, row))
            continue;
        if (drawn++ == 0)
            put_key(report, text);
        vr_text_printf(text, "<section id=\"row%zu\">", row + 1);
        if (report->spreads != NULL)
            put_replicate_section(report, row, text);
        else
            put_chain_section(report, &report->estimates[row], text);
        vr_text_put(text, "</div></section>\n");
    }
}

static void put_remarks(const struct vr_report *report, struct vr_text *text)
{
    struct vr_strings methods = vr_phrase_methods(report, text->scope);
    const char *key = vr_phrase_key(report, true, text->scope);

    put_sentences(text, "key", "Key", &key, key != NULL ? 1 : 0);
    put_sentences(text, "method", "Method", methods.items, methods.count);
    put_sentences(text, "note", "Note", report->notes.items, report->notes.count);
    put_sentences(text, "gain", "Gain", &report->gain, report->gain != NULL ? 1 : 0);
}

static void put_intervals(const struct vr_report *report, const struct vr_section *section,
                          struct vr_text *text)
{
    const struct vr_estimate *quantiles = report->estimates->statistics + 1;

    if (section == report->sections.items)
        vr_text_printf(text,
                       "<p class=\"aside\">Each line runs from %s to %s of the posterior, and its "
                       "dot is the mean.</p>\n",
                       quantiles[0].name, quantiles[report->probabilities.count - 1].name);
    vr_draw_intervals(report, section, text);
}

static void put_distributions(const struct vr_report *report, struct vr_text *text)
{
    vr_text_put(text, "<h2>Distributions</h2>\n<p class=\"aside\">Dots mark the quantiles.");
    if (vr_report_is_controlled(report))
        vr_text_printf(
            text,
            " The <b class=\"adjusted\">adjusted</b> curve is the <b class=\"plain\">plain"
            "</b> one, moved to pass through the adjusted quantiles. Beside it is the "
            "%.6g%% interval of each figure, without controls and with them, over the "
            "factor by which they cut its variance.",
            100 * report->options.level);
    if (report->count > VR_MOST_CURVES)
        vr_text_printf(text, " Only the first %d rows are plotted; choose others with -f.",
                       VR_MOST_CURVES);
    vr_text_put(text, "</p>\n<div class=\"cards\">\n");
    for (size_t s = 0; s < report->sections.count; s++)
        for (size_t i = 0; i < report->sections.items[s].count; i++) {
            VR_LOCAL(local, text->scope);
            size_t row = report->sections.items[s].rows[i];

            if (!has_figures(report, row))
                continue;

            const char *name = vr_row_markup(&report->estimates[row], &local);
            vr_text_printf(text, "<section id=\"row%zu\"><h3>%s</h3><div>\n", row + 1, name);
            vr_draw_distribution(report, &report->estimates[row], name, text);
            vr_text_put(text, "</div></section>\n");
        }
    vr_text_put(text, "</div>\n");
}

/* The remarks follow the first table, and the long arrays follow them. */
static void put_posterior(const struct vr_report *report, const struct vr_text_columns *tables,
                          size_t count, struct vr_text *text)
{
    for (size_t s = 0; s < count; s++) {
        const struct vr_section *section = &report->sections.items[s];

        if (tables[s].width > 0 && (s > 0 || section->array != NULL))
            vr_text_printf(text, "<h2>%s</h2>\n",
                           section->array != NULL ? vr_markup(section->array, text->scope)
                                                  : "Others");
        put_table(report, &tables[s], text);
        if (s == 0)
            put_remarks(report, text);
        put_intervals(report, section, text);
    }
    put_distributions(report, text);
}

/* Warnings come first, where a long table cannot hide them. */
static void write_html(const struct vr_report *report, struct vr_text *text)
{
    size_t count = 0;
    const struct vr_text_columns *tables = vr_report_text_columns(report, &count, text->scope);

    vr_text_printf(text, "%s<style>\n%s", HEAD, vr_page_style);
    if (report->options.posterior)
        vr_text_printf(text, "%s:root { %s }\n", vr_posterior_style,
                       vr_report_is_controlled(report) ? "--accent: var(--adjusted); --card: 35rem"
                                                       : "--accent: var(--plain); --card: 17rem");
    vr_text_printf(
        text, "</style>\n<h1>vr report</h1>\n<p class=\"aside\">%zu draws in %zu chain%s</p>\n",
        report->draws, report->chains, report->chains == 1 ? "" : "s");
    put_sentences(text, "warning", "Warning", report->warnings.items, report->warnings.count);
    if (report->options.posterior) {
        put_posterior(report, tables, count, text);
    } else {
        for (size_t i = 0; i < count; i++)
            put_table(report, &tables[i], text);
        put_remarks(report, text);
        put_figures(report, text);
    }
    vr_text_put(text, "</html>\n");
}

const struct vr_report_format vr_format_html = {
    .name = "html",
    .write = write_html,
    .shows_remarks = true,
    .has_plots = true,
};
