#include "cli.h"
#include "fit/apply.h"
#include "io/stream/document.h"

static struct vr_apply_request request;
static const char *coefficients_path;

static int run(struct cli *cli)
{
    if (coefficients_path != NULL &&
        vr_documents_read(coefficients_path, VR_COEFFICIENTS, &request.documents,
                          &request.document_count, cli->scope) != 0)
        return -1;

    const struct vr_table *table = cli_read(cli);
    request.binary = cli_binary(cli, table);
    return table == NULL ? -1 : vr_apply(table, &request, cli->output, cli->scope);
}

int main(int argc, char **argv)
{
    static const struct cli_option table[] = {
        {'c', "coefficients", "FILE", vr_take_string, &coefficients_path,
         "take the coefficients from FILE, not from the head of the input", NULL},
        {0, "weights", NULL, vr_take_flag, &request.weights,
         "write the chain with integration weights instead", NULL},
        {0, "force", NULL, vr_take_flag, &request.force,
         "with -c, go on even if the controls fail their checks", NULL},
        {0},
    };
    static const struct cli_tool tool = {
        .name = "vr-cv",
        .operands = " [FILE]...",
        .summary = "Subtract the fitted controls from each integrand of a chain.",
        .example = "vr-sample -t mixture | vr-fit | vr-cv | vr-report",
        .options = table,
        .writes_stream = true,
        .reads_files = true,
        .run = run,
    };

    return cli_main(&tool, argc, argv);
}
