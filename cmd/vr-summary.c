#include "api/summarise.h"
#include "cli.h"
#include "io/stream/adjusted.h"
#include "report/format/format.h"

static struct vr_report_options options = {.level = 0.95};
static struct vr_fit_request request;
static const char *format_name = "table";

static int run(struct cli *cli)
{
    const struct vr_report_format *format = vr_report_format_find(format_name, cli->scope);
    struct vr_strings keys = {.scope = cli->scope};

    vr_strings_add(&keys, "budget");
    if (format == NULL || vr_meta_expect(&request.settings, &keys, cli->scope) != 0)
        return -1;
    options.plots = format->has_plots;
    cli->edits->quiet = true;

    const struct vr_table *table = cli_read(cli);
    const struct vr_report *report =
        table != NULL ? vr_summarise(table, request, options, cli->scope) : NULL;
    return report == NULL ? -1 : vr_report_write(report, format, cli->output, cli->scope);
}

int main(int argc, char **argv)
{
    static const struct cli_option table[] = {
        {'F', "format", "FORMAT", vr_take_string, &format_name, "one of", vr_report_format_names},
        {'f', "integrand", "LIST", vr_take_strings, &options.integrands,
         "columns, patterns or formulas to summarise (every variable); may be repeated", NULL},
        {0, "quantiles", "[P,...]", vr_take_quantiles, &options.posterior_quantiles,
         "the quantiles to give (" VR_USUAL_QUANTILES ")", NULL},
        {0, "level", "P", vr_take_level, &options.level,
         "level of the intervals for the Monte Carlo error (0.95)", NULL},
        {'p', "param", "budget=SECONDS", vr_take_setting, &request.settings,
         "allow a longer search for controls", NULL},
        {0, "force", NULL, vr_take_flag, &request.force,
         "use controls even if they fail their checks", NULL},
        {0},
    };
    static const struct cli_tool tool = {
        .name = "vr-summary",
        .operands = " [FILE]...",
        .summary =
            "Give the mean, sd and quantiles of each variable, sharpened by control variates.",
        .example = "vr-summary output_*.csv diagnostic_*.csv",
        .options = table,
        .reads_files = true,
        .edits_input = true,
        .run = run,
    };

    return cli_main(&tool, argc, argv);
}
