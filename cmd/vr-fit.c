#include "cli.h"
#include "fit/shard/shard.h"

static struct vr_fit_request request;
static struct vr_fit_output how;
static const char *plan_path;
static struct vr_shard shard;
static bool partial, merge;

static int check_options(const struct cli *cli)
{
    size_t lambdas = vr_meta_all(&request.settings, "lambda", cli->scope).count;
    bool names_controls = request.method != NULL || request.order > 0 ||
                          request.integrands.count + request.controls.count > 0 ||
                          request.settings.count > lambdas || how.per_chain;
    bool names_solution = request.criterion != NULL || request.penalty != NULL ||
                          request.window + request.folds + lambdas > 0 || request.force;

    if (merge && (partial || plan_path != NULL || names_controls || names_solution))
        return vr_misuse(cli->scope, "--merge takes its options from the sums; give it only those");
    if (partial && plan_path == NULL)
        return vr_misuse(cli->scope, "shards must share their controls; run 'vr-fit --coef-only -m "
                                     "... -o PLAN' on one, and give each --partial -c PLAN");
    if (partial != (shard.count > 0))
        return vr_misuse(cli->scope, "--partial and --shard I/N go together; give both");
    if (plan_path != NULL && names_controls)
        return vr_misuse(cli->scope,
                         "the plan fixes the integrands and the controls; with -c leave out -f, "
                         "-m, -k, --controls, --per-chain and a method's -p");
    if ((partial || merge) && request.quantiles != NULL)
        return vr_misuse(cli->scope, "the sums of shards leave out sds and quantiles; leave out "
                                     "--quantiles, or give vr-fit all the rows at once");
    if ((partial || merge) && cli->binary)
        return vr_misuse(cli->scope, "sums and coefficients are text; leave out -b");
    return vr_check_request(&request, cli->scope);
}

static int run(struct cli *cli)
{
    struct vr_meta document = {.scope = cli->scope};
    const struct vr_origin *plan = NULL;

    if (check_options(cli) != 0 ||
        (plan_path != NULL && (plan = vr_plan_read(plan_path, cli->scope)) == NULL))
        return -1;
    if (merge)
        return vr_fit_merge(&cli->input, cli->spool, &document) != 0
                   ? -1
                   : vr_write_document(&document, cli->output);

    const struct vr_table *table = cli_read(cli);
    if (table == NULL)
        return -1;
    if (partial)
        return vr_fit_partial(table, plan, &request, shard, &document) != 0
                   ? -1
                   : vr_write_document(&document, cli->output);
    how.output = cli->output;
    how.binary = cli_binary(cli, table);
    return plan != NULL ? vr_fit_planned(table, plan, &request, &how, cli->scope)
                        : vr_fit_stream(table, &request, &how, cli->scope);
}

int main(int argc, char **argv)
{
    static const struct cli_option table[] = {
        {'f', "integrand", "LIST", vr_take_strings, &request.integrands,
         "columns, patterns or formulas to average (every variable); may be repeated", NULL},
        {0, "quantiles", "[P,...]", vr_take_quantiles, &request.quantiles,
         "also fit each sd, and these quantiles (" VR_USUAL_QUANTILES ")", NULL},
        {'m', "method", "LIST", vr_take_string, &request.method, "auto, the default, or any of",
         vr_family_names},
        {'k', "order", "K", vr_take_natural, &request.order, "order of the controls", NULL},
        {0, "criterion", "NAME", vr_take_string, &request.criterion,
         "what the fit minimises:", vr_criterion_names},
        {0, "window", "B", vr_take_natural, &request.window,
         "rows in the window of the spectral criterion", NULL},
        {0, "penalty", "NAME", vr_take_string, &request.penalty, "none, ridge or lasso", NULL},
        {0, "folds", "K", vr_take_natural, &request.folds,
         "contiguous folds (10); 1 fits and estimates on the same rows", NULL},
        {0, "controls", "LIST", vr_take_strings, &request.controls,
         "columns or formulas with mean zero, for -m columns", NULL},
        {'p', "param", "KEY=VALUE", vr_take_setting, &request.settings,
         "a setting of the method; may be repeated", NULL},
        {0, "coef-only", NULL, vr_take_flag, &how.coefficients_only,
         "write the coefficients without the chain", NULL},
        {0, "per-chain", NULL, vr_take_flag, &how.per_chain, "a separate fit for each chain", NULL},
        {0, "force", NULL, vr_take_flag, &request.force,
         "go on even if the controls fail their checks", NULL},
        {'c', "plan", "FILE", vr_take_string, &plan_path,
         "fit the controls and integrands of these earlier coefficients anew", NULL},
        {0, "partial", NULL, vr_take_flag, &partial, "with -c and --shard, write one shard's sums",
         NULL},
        {0, "shard", "I/N", vr_take_shard, &shard, "the input is shard I of N", NULL},
        {0, "merge", NULL, vr_take_flag, &merge,
         "turn the sums of all the shards into coefficients", NULL},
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
