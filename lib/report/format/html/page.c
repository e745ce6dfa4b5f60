/* The report as one page, which has no scripts and fetches nothing. */
#include "report/estimate/plot_data.h"
#include "report/format/format.h"
#include "report/format/html/figures.h"
#include "report/text/columns.h"
#include "report/text/phrases.h"
#include "report/text/rounding.h"

static const char HEAD[] =
    "<!DOCTYPE html>\n"
    "<html lang=\"en\">\n"
    "<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<title>vr report</title>\n"
    "<link rel=\"icon\" href=\"data:,\">\n"
    "<style>\n"
    ":root { color-scheme: light dark; --paper: #fff; --ink: #1c2026; --faint: #5c6570;\n"
    "  --rule: #e1e4e8; --plain: #b85c00; --adjusted: #0a62c4; --alarm: #c01c28 }\n"
    "@media (prefers-color-scheme: dark) {\n"
    "  :root { --paper: #14171b; --ink: #e4e7eb; --faint: #9aa4af;\n"
    "    --rule: #2f353d; --plain: #f0a04b; --adjusted: #6cb2ff; --alarm: #ff8087 } }\n"
    "body { max-width: 84rem; margin: 0 auto; padding: 1rem; overflow-wrap: anywhere;\n"
    "  font: 16px/1.5 system-ui, sans-serif; background: var(--paper); color: var(--ink) }\n"
    "h1 { margin: 0; font-size: 1.5rem }\n"
    "h2 { margin: 0 0 .4rem; font-size: 1.1rem }\n"
    "p { max-width: 50rem; margin: .6rem 0 }\n"
    "a { color: inherit; text-decoration-color: var(--faint) }\n"
    "small, figcaption, .aside { color: var(--faint); font-size: .9rem; font-weight: normal }\n"
    "small { display: inline-block }\n"
    ".warning { padding-left: .7rem; border-left: 4px solid var(--alarm) }\n"
    ".warning b { color: var(--alarm) }\n"
    ".sheet { margin: 1rem 0; overflow-x: auto }\n"
    "table { border-spacing: 0; font-variant-numeric: tabular-nums }\n"
    "th, td { padding: 3px .6rem; border-bottom: 1px solid var(--rule); text-align: right;\n"
    "  white-space: nowrap; background: var(--paper) }\n"
    "tr > :first-child { position: sticky; left: 0; max-width: 40vw; padding-left: 0;\n"
    "  overflow: hidden; text-align: left; text-overflow: ellipsis }\n"
    "section { margin-top: 1rem; padding-top: .8rem; border-top: 1px solid var(--rule) }\n"
    "section div { display: grid; gap: .5rem 1rem; grid-template-columns: 100% }\n"
    "@media (min-width: 38rem) { section div { grid-template-columns: repeat(2, 1fr) } }\n"
    "@media (min-width: 68rem) { section div { grid-template-columns: repeat(4, 1fr) } }\n"
    "figure { margin: 0; break-inside: avoid }\n"
    "svg text { fill: var(--faint); font-size: 11px; text-anchor: middle }\n"
    "svg .y { text-anchor: end }\n"
    "path, polyline { fill: none; stroke: currentColor; stroke-linejoin: round }\n"
    "polyline.plain, polyline.adjusted { stroke-width: 1.5 }\n"
    "polygon { fill: currentColor; opacity: .22 }\n"
    "circle { fill: currentColor }\n"
    ".plain { color: var(--plain) }\n"
    ".adjusted { color: var(--adjusted) }\n"
    ".grid { color: var(--rule) }\n"
    ".axis, .join { color: var(--faint) }\n"
    ".join { stroke-dasharray: 2 4 }\n"
    "</style>\n"
    "<h1>vr report</h1>\n";

static const char *escape(const char *string, struct vr_scope *scope)
{
    struct vr_text text = {.scope = scope};

    for (const char *at = vr_printable(scope, string); *at != '\0'; at++)
        if (*at == '<' || *at == '>' || *at == '&' || *at == '"')
            vr_text_printf(&text, "&#%d;", *at);
        else
            vr_text_add(&text, at, 1);
    return vr_text_string(&text);
}

static size_t row_count(const struct vr_report *report)
{
    return report->spreads != NULL ? report->spread_count : report->count;
}

static bool has_figures(const struct vr_report *report, size_t row)
{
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
                       escape(sentences[i], &local));
}

static void put_table(const struct vr_report *report, const struct vr_text_columns *table,
                      struct vr_text *text)
{
    VR_LOCAL(local, text->scope);

    vr_text_put(text, "<div class=\"sheet\" tabindex=\"0\"><table>\n<thead><tr>");
    for (size_t j = 0; j < table->width; j++)
        vr_text_printf(text, "<th>%s</th>", escape(table->columns[j].cells.items[0], &local));
    vr_text_put(text, "</tr></thead>\n");
    for (size_t row = 1; row < table->columns[0].cells.count; row++) {
        const char *name = escape(table->columns[0].cells.items[row], &local);

        if (has_figures(report, row - 1))
            vr_text_printf(text, "<tr><td><a href=\"#row%zu\">%s</a></td>", row, name);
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
    const char *name = escape(estimate->name, &local);

    if (estimate->chain > 0)
        name = vr_format(&local, "%s, chain %zu", name, estimate->chain);
    vr_text_printf(text, "<h2>%s <small>%s ± %s%s%s</small></h2><div>\n", name,
                   vr_round_to_error(estimate->estimate, estimate->se, &local),
                   vr_round_rough(estimate->se, &local), report->adjusted ? ", method: " : "",
                   report->adjusted ? escape(estimate->method, &local) : "");
    vr_draw_chain(estimate, report->options.level, name, text);
}

static void put_replicate_section(const struct vr_report *report, size_t row, struct vr_text *text)
{
    VR_LOCAL(local, text->scope);
    const struct vr_spread *spread = &report->spreads[row];
    const char *name = escape(spread->name, &local);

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

/* Warnings come first, where a long table cannot hide them. */
static void write_html(const struct vr_report *report, struct vr_text *text)
{
    struct vr_text_columns tables[VR_MOST_TABLES];
    struct vr_strings methods = vr_phrase_methods(report, text->scope);

    vr_text_put(text, HEAD);
    vr_text_printf(text, "<p class=\"aside\">%zu draws in %zu chain%s</p>\n", report->draws,
                   report->chains, report->chains == 1 ? "" : "s");
    put_sentences(text, "warning", "Warning", report->warnings.items, report->warnings.count);
    for (size_t i = 0, count = vr_report_text_columns(report, tables, text->scope); i < count; i++)
        put_table(report, &tables[i], text);
    put_sentences(text, "method", "Method", methods.items, methods.count);
    put_sentences(text, "note", "Note", report->notes.items, report->notes.count);
    put_sentences(text, "gain", "Gain", &report->gain, report->gain != NULL ? 1 : 0);
    put_figures(report, text);
    vr_text_put(text, "</html>\n");
}

const struct vr_report_format vr_format_html = {
    .name = "html",
    .write = write_html,
    .shows_remarks = true,
    .has_plots = true,
};
