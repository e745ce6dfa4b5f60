#include <math.h>

#include "cli.h"
#include "fit/shard/shard.h"
#include "io/stream/adjusted.h"
#include "report/format/format.h"
#include "report/shard/summary.h"

static struct vr_report_options options = {.level = 0.95};
static const char *format_name;
static struct vr_shard shard;
static bool partial, merge;

static int parse_numbers(const char *text, void *target, struct vr_scope *scope)
{
    struct vr_numbers *numbers = target;
    struct vr_strings items = {.scope = scope};

    vr_strings_split(&items, text, ",");
    *numbers =
        (struct vr_numbers){.values = VR_NEW(scope, double, items.count), .count = items.count};
    for (size_t i = 0; numbers->values != NULL && i < items.count; i++)
        if (!vr_parse_share(items.items[i], &numbers->values[i], scope) ||
            !isfinite(numbers->values[i]))
            return vr_misuse(scope, "give numbers between commas, not '%s'", items.items[i]);
    return vr_check_memory(scope);
}

static int parse_quantiles(const char *text, void *target, struct vr_scope *scope)
{
    const struct vr_numbers *numbers = target;

    options.posterior_quantiles = text;
    if (parse_numbers(text != NULL ? text : VR_USUAL_QUANTILES, target, scope) != 0)
        return -1;
    for (size_t i = 0; i < numbers->count; i++)
        if (numbers->values[i] < 0 || numbers->values[i] > 1)
            return vr_misuse(scope, "give probabilities from 0 to 1, not %g", numbers->values[i]);
    return 0;
}

static int write_report(struct cli *cli, const struct vr_report_format *format,
                        const struct vr_report *report)
{
    return report == NULL ? -1 : vr_report_write(report, format, cli->output, cli->scope);
}

static int check_options(struct vr_scope *scope)
{
    bool detailed = options.per_chain || options.quantiles.count + options.cdf.count > 0;

    if (options.posterior && (partial || merge))
        return vr_misuse(scope, "the summaries of shards leave out sds and quantiles; give "
                                "--posterior the adjusted streams themselves");
    if (options.posterior && (options.replicates || options.cdf.count > 0))
        return vr_misuse(scope,
                         "--posterior has no place for %s; ask for that in a report of its own",
                         options.replicates ? "--replicates" : "--cdf");
    if (options.replicates && detailed)
        return vr_misuse(scope, "--replicates compares means alone; give it without --per-chain, "
                                "--quantiles and --cdf");
    if ((partial || merge) && (detailed || options.replicates))
        return vr_misuse(scope, "summaries hold means and errors alone; leave out --per-chain, "
                                "--replicates, --quantiles and --cdf");
    if (partial && (merge || format_name != NULL))
        return vr_misuse(scope, "--partial writes a summary; give -F to --merge, afterwards");
    if (!partial && (shard.count > 0 || (merge && options.integrands.count > 0)))
        return vr_misuse(scope, "give %s to each shard's --partial",
                         shard.count > 0 ? "--shard" : "-f");
    return 0;
}

static int run(struct cli *cli)
{
    const struct vr_report_format *format =
        vr_report_format_find(format_name != NULL ? format_name : "table", cli->scope);
    struct vr_meta summary = {.scope = cli->scope};

    if (format == NULL || check_options(cli->scope) != 0)
        return -1;
    if (options.posterior)
        options.quantiles.count = 0;
    if (merge)
        return write_report(cli, format, vr_summaries_merge(&cli->input, &options, cli->scope));

    const struct vr_table *table = cli_read(cli);
    if (table == NULL)
        return -1;
    if (partial)
        return vr_summary_record(table, &options, shard, &summary) != 0
                   ? -1
                   : vr_write_document(&summary, cli->output);
    options.plots = format->has_plots;
    return write_report(cli, format, vr_report_make(table, &options, cli->scope));
}

int main(int argc, char **argv)
{
    static const struct cli_option table[] = {
        {'F', "format", "FORMAT", vr_take_string, &format_name, "one of", vr_report_format_names},
        {'f', "integrand", "LIST", vr_take_strings, &options.integrands,
         "report only these; on a plain chain, formulas too", NULL},
        {0, "posterior", NULL, vr_take_flag, &options.posterior,
         "show the mean, sd and quantiles, each to its own error", NULL},
        {0, "level", "P", vr_take_level, &options.level, "level of the intervals (0.95)", NULL},
        {0, "per-chain", NULL, vr_take_flag, &options.per_chain, "a row for each chain", NULL},
        {0, "replicates", NULL, vr_take_flag, &options.replicates,
         "mean, variance and VRF across the chains", NULL},
        {0, "quantiles", "[P,...]", parse_quantiles, &options.quantiles,
         "add quantiles (0.05,0.5,0.95), or choose those of --posterior", NULL},
        {0, "cdf", "X,...", parse_numbers, &options.cdf,
         "add the distribution function at these points", NULL},
        {0, "partial", NULL, vr_take_flag, &partial, "write one shard's summary", NULL},
        {0, "shard", "I/N", vr_take_shard, &shard,
         "the input is shard I of N, if it does not say so", NULL},
        {0, "merge", NULL, vr_take_flag, &merge, "report on the summaries of all the shards", NULL},
        {0},
    };
    static const struct cli_tool tool = {
        .name = "vr-report",
        .operands = " [FILE]...",
        .summary = "Estimate the means of a plain or adjusted chain, with their errors.",
        .example = "vr-sample -t mixture | vr-fit | vr-cv | vr-report",
        .options = table,
        .reads_files = true,
        .run = run,
    };

    return cli_main(&tool, argc, argv);
}
