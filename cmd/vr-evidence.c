#include "report/evidence/write.h"
#include "target_options.h"

static struct vr_evidence_request request = {.level = 0.95, .seed = 1};
static struct vr_target_request target;
static const char *format_name = "table";

static bool names_target(void)
{
    return target.name != NULL || target.logp != NULL || target.data != NULL || target.dim > 0 ||
           target.settings.count > 0;
}

static int run(struct cli *cli)
{
    const struct vr_evidence_format *format = vr_evidence_format_find(format_name, cli->scope);
    struct vr_log_evidence evidence;

    if (format == NULL ||
        (names_target() && (request.target = vr_target_open(&target, cli->scope)) == NULL))
        return -1;

    const struct vr_table *table = cli_read(cli);
    if (table == NULL || vr_evidence_estimate(&evidence, table, &request, cli->scope) != 0)
        return -1;
    return vr_evidence_write(&evidence, format, cli->output, cli->scope);
}

int main(int argc, char **argv)
{
    static const struct cli_option table[] = {
        {'F', "format", "FORMAT", vr_take_string, &format_name, "one of", vr_evidence_format_names},
        {0, "level", "P", vr_take_level, &request.level, "level of the interval (0.95)", NULL},
        {0, "seed", "N", vr_take_count, &request.seed, "seed of the random numbers (1)", NULL},
        CLI_TARGET_OPTIONS(target),
        {0},
    };
    static const struct cli_tool tool = {
        .name = "vr-evidence",
        .operands = " [FILE]...",
        .summary = "Estimate the log marginal likelihood of a finished run, with its error.",
        .example = "vr-evidence --stan model.stan output_*.csv",
        .options = table,
        .reads_files = true,
        .edits_input = true,
        .run = run,
    };

    return cli_main(&tool, argc, argv);
}
