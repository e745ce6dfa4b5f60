/* Places along the page are percentages, so that these fit any window at one size of type. */
#include "report/format/html/intervals.h"

#include "base/arrays.h"
#include "report/format/html/markup.h"
#include "report/format/html/plot.h"

enum { ROW = 22, TALL = 200, MOST_UPRIGHT = 300, AXIS_LETTERS = 36 };

/* Rows share an axis until the shortest interval would be less than this part of it. */
static const double LEAST_VISIBLE = 0.03;

struct interval {
    const char *name; /* markup */
    struct vr_range outer, inner;
    double mean;
    size_t array;
};

struct intervals {
    struct interval *items;
    size_t count;
};

/* The outermost quantiles and, if there are four or more, the next pair. */
static struct intervals list_intervals(const struct vr_report *report,
                                       const struct vr_section *section, struct vr_scope *scope)
{
    struct intervals list = {.items = VR_NEW(scope, struct interval, section->count)};
    size_t last = report->probabilities.count;
    struct vr_strings names = {.scope = scope};
    struct vr_arrays arrays;

    for (size_t i = 0; i < section->count; i++)
        vr_strings_add(&names, report->estimates[section->rows[i]].name);
    if (vr_arrays_find(&names, &arrays, scope) != 0)
        return list;
    for (size_t i = 0; list.items != NULL && i < section->count; i++) {
        const struct vr_estimate *e = &report->estimates[section->rows[i]], *q = e->statistics;

        if (!isfinite(e->estimate) || !isfinite(q[1].estimate) || e->out_of_range)
            continue;
        list.items[list.count++] = (struct interval){
            .name = vr_row_markup(e, scope),
            .outer = {q[1].estimate, q[last].estimate},
            .inner = {last >= 4 ? q[2].estimate : NAN, last >= 4 ? q[last - 1].estimate : NAN},
            .mean = e->estimate,
            .array = arrays.array_of[i],
        };
    }
    return list;
}

static struct vr_range range_with(struct vr_range range, const struct interval *interval)
{
    return vr_range_with(
        range, (const double[]){interval->outer.low, interval->outer.high, interval->mean}, 3);
}

/* How many of the intervals, from the first, go on one axis; and its range. */
static size_t share_axis(struct intervals list, size_t most, double least_visible,
                         struct vr_range *axis)
{
    double shortest = INFINITY;
    size_t count = 0;

    for (*axis = (struct vr_range){INFINITY, -INFINITY}; count < vr_min(list.count, most);
         count++) {
        struct vr_range wider = range_with(*axis, &list.items[count]);
        double length = list.items[count].outer.high - list.items[count].outer.low;

        shortest = length > 0 ? fmin(shortest, length) : shortest;
        if (count > 0 && shortest < least_visible * (wider.high - wider.low))
            break;
        *axis = wider;
    }
    *axis = vr_range_padded(*axis);
    return count;
}

/* The elements of an array are there to be compared, so an axis ends between arrays if it can. */
static size_t share_level_axis(struct intervals list, struct vr_range *axis)
{
    size_t count = share_axis(list, list.count, LEAST_VISIBLE, axis), whole = count;

    while (whole > 0 && count < list.count &&
           list.items[whole - 1].array == list.items[count].array)
        whole--;
    return share_axis(list, whole > 0 ? whole : count, 0, axis);
}

static double percent(struct vr_range axis, double value)
{
    return 100 * vr_range_share(axis, value);
}

static void put_level_line(const char *style, struct vr_range axis, struct vr_range span, size_t y,
                           struct vr_text *text)
{
    if (isfinite(span.low))
        vr_text_printf(text,
                       "<line class=\"%s\" x1=\"%.2f%%\" x2=\"%.2f%%\" y1=\"%zu\" y2=\"%zu\"/>",
                       style, percent(axis, span.low), percent(axis, span.high), y, y);
}

static void draw_level(struct intervals list, struct vr_range axis, struct vr_text *text)
{
    VR_LOCAL(local, text->scope);
    struct vr_ticks ticks = vr_ticks_choose(axis, AXIS_LETTERS, &local);
    size_t height = ROW * list.count;

    vr_text_put(text, "<div class=\"level\"><ul>");
    for (size_t i = 0; i < list.count; i++)
        vr_text_printf(text, "<li>%s</li>", list.items[i].name);
    vr_text_printf(text, "</ul><svg height=\"%zu\" role=\"img\" aria-label=\"Intervals from %s\">",
                   height + ROW, list.items->name);
    for (size_t t = 0; t < ticks.count; t++) {
        double x = percent(axis, ticks.values[t]);

        vr_text_printf(text,
                       "<line class=\"%s\" x1=\"%.2f%%\" x2=\"%.2f%%\" y2=\"%zu\"/>"
                       "<text x=\"%.2f%%\" y=\"%zu\">%s</text>",
                       ticks.values[t] == 0 ? "join" : "grid", x, x, height, x, height + 13,
                       ticks.labels[t]);
    }
    for (size_t i = 0, y = ROW / 2; i < list.count; i++, y += ROW) {
        put_level_line("outer", axis, list.items[i].outer, y, text);
        put_level_line("inner", axis, list.items[i].inner, y, text);
        vr_text_printf(text, "<circle cx=\"%.2f%%\" cy=\"%zu\" r=\"4\"/>",
                       percent(axis, list.items[i].mean), y);
    }
    vr_text_put(text, "</svg></div>\n");
}

static double depth(struct vr_range axis, double value)
{
    return TALL * (1 - vr_range_share(axis, value));
}

static void draw_upright(struct intervals list, struct vr_range axis, struct vr_text *text)
{
    VR_LOCAL(local, text->scope);
    struct vr_ticks ticks = vr_ticks_choose(axis, VR_NONE, &local);
    const char *first = list.items->name, *last = list.items[list.count - 1].name;

    vr_text_printf(text,
                   "<div class=\"upright\" style=\"padding-left: %zuch\">"
                   "<svg height=\"%d\" role=\"img\" aria-label=\"Intervals of %s to %s\">",
                   ticks.longest + 1, TALL + ROW, first, last);
    for (size_t t = 0; t < ticks.count; t++) {
        double y = depth(axis, ticks.values[t]);

        vr_text_printf(text,
                       "<line class=\"%s\" x2=\"100%%\" y1=\"%.1f\" y2=\"%.1f\"/>"
                       "<text class=\"y\" x=\"-4\" y=\"%.0f\">%s</text>",
                       ticks.values[t] == 0 ? "join" : "grid", y, y, y + 4, ticks.labels[t]);
    }
    for (size_t i = 0; i < list.count; i++) {
        const struct interval *interval = &list.items[i];
        double x = 100 * ((double)i + 0.5) / (double)list.count;

        vr_text_printf(text,
                       "<g><title>%s</title><line class=\"outer\" x1=\"%.2f%%\" x2=\"%.2f%%\" "
                       "y1=\"%.1f\" y2=\"%.1f\"/><circle cx=\"%.2f%%\" cy=\"%.1f\" r=\"1.7\"/></g>",
                       interval->name, x, x, depth(axis, interval->outer.low),
                       depth(axis, interval->outer.high), x, depth(axis, interval->mean));
    }
    vr_text_printf(text,
                   "<text class=\"start\" y=\"%d\">%s</text>"
                   "<text class=\"y\" x=\"100%%\" y=\"%d\">%s</text></svg></div>\n",
                   TALL + 13, first, TALL + 13, last);
}

void vr_draw_intervals(const struct vr_report *report, const struct vr_section *section,
                       struct vr_text *text)
{
    VR_LOCAL(local, text->scope);
    struct intervals rest = list_intervals(report, section, &local);
    bool upright = section->array != NULL;

    while (rest.count > 0) {
        size_t even_share = vr_divide_up(rest.count, vr_divide_up(rest.count, MOST_UPRIGHT));
        struct vr_range axis;
        size_t count =
            upright ? share_axis(rest, even_share, 0, &axis) : share_level_axis(rest, &axis);

        (upright ? draw_upright : draw_level)((struct intervals){rest.items, count}, axis, text);
        rest = (struct intervals){rest.items + count, rest.count - count};
    }
}
