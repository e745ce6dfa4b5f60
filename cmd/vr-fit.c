#include "cli.h"
#include "fit/fit.h"

static struct vr_fit_request request;
static struct vr_fit_output how;

static int run(struct cli *cli)
{
    if (vr_check_request(&request, cli->scope) != 0)
        return -1;

    const struct vr_table *table = cli_read(cli);
    how.output = cli->output;
    how.binary = cli_binary(cli, table);
    return table == NULL ? -1 : vr_fit_stream(table, &request, &how, cli->scope);
}

int main(int argc, char **argv)
{
    static const struct cli_option table[] = {
        {'f', "integrand", "LIST", cli_strings, &request.integrands,
         "columns, patterns or formulas to average (every variable); may be repeated", NULL},
        {'m', "method", "LIST", cli_string, &request.method, "auto, the default, or any of",
         vr_family_names},
        {'k', "order", "K", cli_natural, &request.order, "order of the controls", NULL},
        {0, "criterion", "NAME", cli_string, &request.criterion,
         "what the fit minimises:", vr_criterion_names},
        {0, "window", "B", cli_natural, &request.window,
         "rows in the window of the spectral criterion", NULL},
        {0, "penalty", "NAME", cli_string, &request.penalty, "none, ridge or lasso", NULL},
        {0, "folds", "K", cli_natural, &request.folds,
         "contiguous folds (10); 1 fits and estimates on the same rows", NULL},
        {0, "controls", "LIST", cli_strings, &request.controls,
         "columns or formulas with mean zero, for -m columns", NULL},
        {'p', "param", "KEY=VALUE", cli_setting, &request.settings,
         "a setting of the method; may be repeated", NULL},
        {0, "coef-only", NULL, cli_switch, &how.coefficients_only,
         "write the coefficients without the chain", NULL},
        {0, "per-chain", NULL, cli_switch, &how.per_chain, "a separate fit for each chain", NULL},
        {0, "force", NULL, cli_switch, &request.force,
         "go on even if the controls fail their checks", NULL},
        {0},
    };
    static const struct cli_tool tool = {
        .name = "vr-fit",
        .operands = " [FILE]...",
        .summary = "Fit control variates to a chain, and pass it on with their coefficients.",
        .example = "vr-fit output_*.csv diagnostic_*.csv | vr-cv | vr-report",
        .options = table,
        .writes_stream = true,
        .reads_files = true,
        .run = run,
    };

    return cli_main(&tool, argc, argv);
}
