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
        put(filler, "vrf", 0, e->exact ? "exact" : vr_round_rough(e->vrf, scope));
    } else {
        put(filler, "sd", 2, vr_round_to_error(e->sd, e->sd / 10, scope));
    }
    put(filler, "ess", 0, vr_round_count(e->mixing.ess_bulk, scope));
    put(filler, "rhat", 0, vr_round_to_error(e->mixing.rhat, 0.1, scope));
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

size_t vr_report_text_columns(const struct vr_report *report,
                              struct vr_text_columns tables[VR_MOST_TABLES], struct vr_scope *scope)
{
    const struct vr_report_options *options = &report->options;
    bool extras = report->spreads == NULL && options->quantiles.count + options->cdf.count > 0;

    tables[0] = tables[1] = (struct vr_text_columns){0};
    for (size_t i = 0; report->spreads != NULL && i < report->spread_count; i++)
        put_spread(&(struct filler){.table = &tables[0], .scope = scope}, &report->spreads[i]);
    for (size_t i = 0; report->spreads == NULL && i < report->count; i++) {
        put_estimate(&(struct filler){.table = &tables[0], .scope = scope}, report,
                     &report->estimates[i]);
        if (extras)
            put_extras(&(struct filler){.table = &tables[1], .scope = scope}, options,
                       &report->estimates[i]);
    }
    return vr_check_memory(scope) != 0 ? 0 : extras ? 2 : 1;
}
