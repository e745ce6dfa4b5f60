#include "report/text/columns.h"

#include <math.h>

#include "report/text/rounding.h"

/* Fills a table a row at a time; the first row makes the columns. */
struct filler {
    struct vr_text_columns *table;
    size_t column;
    struct vr_scope *scope;
};

static void put(struct filler *filler, const char *heading, int expendable, const char *cell)
{
    struct vr_text_columns *table = filler->table;

    if (filler->column == table->width) {
        if (VR_RESERVE(filler->scope, table->columns, table->width + 1) != 0)
            return;
        table->columns[table->width++] =
            (struct vr_text_column){.cells.scope = filler->scope, .expendable = expendable};
        vr_strings_add(&table->columns[filler->column].cells, heading);
    }
    vr_strings_add(&table->columns[filler->column++].cells, cell);
}

static void put_label(struct filler *filler, const struct vr_estimate *estimate)
{
    put(filler, "name", 0, estimate->name);
    if (estimate->chain > 0)
        put(filler, "chain", 0, vr_round_count((double)estimate->chain, filler->scope));
}

static void put_gain(struct filler *filler, const struct vr_estimate *estimate)
{
    put(filler, "vrf", 0, estimate->exact ? "exact" : vr_round_rough(estimate->vrf, filler->scope));
}

static void put_mixing(struct filler *filler, const struct vr_mixing *mixing)
{
    put(filler, "ess", 0, vr_round_count(mixing->ess_bulk, filler->scope));
    put(filler, "rhat", 0, vr_round_to_error(mixing->rhat, 0.1, filler->scope));
}

/*
 * The errors of the sd and the quantiles are not shown, so they stop at the first doubtful digit.
 * Nobody needs more than five digits of the sd, however small the errors are.
 */
static void put_posterior(struct filler *filler, const struct vr_report *report, bool with_gain,
                          const struct vr_estimate *e)
{
    struct vr_scope *scope = filler->scope;
    double finest = e->sd > 0 ? e->sd / 1e4 : 0;

    put_label(filler, e);
    put(filler, "mean", 0, vr_round_to_error(e->estimate, vr_larger(e->se, 10 * finest), scope));
    for (const struct vr_estimate *s = e->statistics;
         s <= e->statistics + report->probabilities.count; s++)
        put(filler, s->name, 0,
            vr_round_to_first_digit(s->estimate, s->se > 0 ? fmax(s->se, finest) : s->se, scope));
    put(filler, "se", 0, vr_round_rough(e->se, scope));
    if (with_gain)
        put_gain(filler, e);
    put_mixing(filler, &e->mixing);
}

static void put_estimate(struct filler *filler, const struct vr_report *report,
                         const struct vr_estimate *e)
{
    struct vr_scope *scope = filler->scope;
    double tail = 50 * (1 - report->options.level);

    put_label(filler, e);
    put(filler, "estimate", 0, vr_round_to_error(e->estimate, e->se, scope));
    put(filler, "se", 0, vr_round_rough(e->se, scope));
    put(filler, vr_format(scope, "%.6g%%", tail), 1, vr_round_to_error(e->lower, e->se, scope));
    put(filler, vr_format(scope, "%.6g%%", 100 - tail), 1,
        vr_round_to_error(e->upper, e->se, scope));
    if (report->adjusted) {
        put(filler, "plain", 2, vr_round_to_error(e->plain, e->plain_se, scope));
        put_gain(filler, e);
    } else {
        put(filler, "sd", 2, vr_round_to_error(e->sd, e->sd / 10, scope));
    }
    put_mixing(filler, &e->mixing);
}

static void put_extras(struct filler *filler, const struct vr_report_options *options,
                       const struct vr_estimate *estimate)
{
    struct vr_scope *scope = filler->scope;
    const double *value = estimate->extras;

    put_label(filler, estimate);
    for (size_t i = 0; i < options->quantiles.count; i++)
        put(filler, vr_format(scope, "q%.12g", 100 * options->quantiles.values[i]), 0,
            vr_round_to_error(*value++, 2 * estimate->plain_se, scope));
    for (size_t i = 0; i < options->cdf.count; i++)
        put(filler, vr_format(scope, "P(<=%.12g)", options->cdf.values[i]), 0,
            vr_round_to_error(*value++, 0.001, scope));
}

static void put_spread(struct filler *filler, const struct vr_spread *spread)
{
    struct vr_scope *scope = filler->scope;

    put(filler, "name", 0, spread->name);
    put(filler, "replicates", 1, vr_round_count(spread->replicates, scope));
    put(filler, "mean", 0, vr_round_to_error(spread->mean, spread->se, scope));
    put(filler, "variance", 0, vr_round_rough(spread->variance, scope));
    put(filler, "plain_mean", 2,
        vr_round_to_error(spread->plain_mean, sqrt(spread->plain_variance / spread->replicates),
                          scope));
    put(filler, "plain_variance", 0, vr_round_rough(spread->plain_variance, scope));
    put(filler, "vrf", 0, vr_round_rough(spread->vrf, scope));
}

static struct filler *start_row(struct filler *filler, struct vr_text_columns *table, size_t place)
{
    size_t count = table->width > 0 ? table->columns[0].cells.count : 1;

    if (VR_RESERVE(filler->scope, table->rows, count) == 0 && count > 0)
        table->rows[count - 1] = place;
    filler->table = table;
    filler->column = 0;
    return filler;
}

static void fill_sections(const struct vr_report *report, struct vr_text_columns *tables,
                          struct filler *filler)
{
    bool with_gain = vr_report_is_controlled(report);

    for (size_t s = 0; s < report->sections.count; s++) {
        const struct vr_section *section = &report->sections.items[s];

        for (const size_t *row = section->rows; row < section->rows + section->count; row++)
            if (!vr_is_void(&report->estimates[*row]))
                put_posterior(start_row(filler, &tables[s], *row), report, with_gain,
                              &report->estimates[*row]);
    }
}

struct vr_text_columns *vr_report_text_columns(const struct vr_report *report, size_t *count,
                                               struct vr_scope *scope)
{
    const struct vr_report_options *options = &report->options;
    bool extras = report->spreads == NULL && options->quantiles.count + options->cdf.count > 0;
    size_t wanted = options->posterior ? report->sections.count : extras ? 2 : 1;
    struct vr_text_columns *tables = VR_NEW(scope, struct vr_text_columns, wanted);
    struct filler filler = {.scope = scope};

    *count = 0;
    if (tables == NULL)
        return NULL;
    if (options->posterior)
        fill_sections(report, tables, &filler);
    else if (report->spreads != NULL)
        for (size_t i = 0; i < report->spread_count; i++)
            put_spread(start_row(&filler, &tables[0], i), &report->spreads[i]);
    else
        for (size_t i = 0; i < report->count; i++) {
            put_estimate(start_row(&filler, &tables[0], i), report, &report->estimates[i]);
            if (extras)
                put_extras(start_row(&filler, &tables[1], i), options, &report->estimates[i]);
        }
    *count = vr_check_memory(scope) == 0 ? wanted : 0;
    return tables;
}
